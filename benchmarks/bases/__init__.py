"""Benchmarks of the methods that are specific to one kind of basis."""
