"""Tests of the bases whose functions all have the full degree, such as Bernstein's."""
