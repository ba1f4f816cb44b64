"""Tests that `polyclasses` can replace `numpy.polynomial` in an existing program."""
