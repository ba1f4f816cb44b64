"""Degree-graded bases, in which basis function j has degree j."""
