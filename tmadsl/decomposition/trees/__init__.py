"""Which tree to try next: the pieces that hold M2's `x` and `rho`."""
