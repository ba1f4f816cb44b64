"""Tests of `polyclasses._numbers`: the supported types of coefficients."""
