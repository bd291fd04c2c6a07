"""The B-plane and the probability of collision: 2D, 3D, Monte Carlo and the maximum Pc. No I/O."""
