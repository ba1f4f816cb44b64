"""Tests of `polyclasses._kernels`, each run with every available instruction set.

These tests also check each wheel, so they may import only NumPy, pytest and Hypothesis.
"""
