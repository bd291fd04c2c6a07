"""The 3D Pc (Hall 2021), and the test of whether the 2D Pc is enough."""
