"""Probability where the straight line fails: the test for that, the curvilinear method and Monte Carlo."""
