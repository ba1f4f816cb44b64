"""Benchmarks of the public classes: common operations, and array-valued polynomials."""
