"""The ways to choose κ for a kernel estimate. `select` lists them."""
