"""Benchmarks of the algorithms that work in every basis."""
