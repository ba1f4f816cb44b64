"""Tests of `polyclasses.galerkin`: polynomial chaos and stochastic Galerkin methods."""
