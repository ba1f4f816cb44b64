"""Tests of `TensorPolynomial`, the multivariate tensor-product polynomial."""
