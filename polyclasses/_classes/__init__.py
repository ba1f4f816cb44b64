"""The public classes: NumPy's interface, written once on top of `_bases`."""
