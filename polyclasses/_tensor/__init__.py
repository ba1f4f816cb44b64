"""Multivariate polynomials in tensor-product bases.

Most operations apply a univariate algorithm along one axis of the coefficients at a
time. The modules form three groups:

The class
    `polynomial.py` has the public interface of `TensorPolynomial`, and `state.py` has
    the data that an instance stores.
Arguments
    `variables.py`, `constructors.py`, `operators.py` and `points.py` check the user's
    input and call the algorithms. `printing.py` formats the output.
Algorithms
    `arithmetic.py`, `products.py`, `evaluation.py`, `approximation.py`, `extrema.py`
    and `accuracy.py` work on a `Tensor`, which is defined in `tensor.py`.
"""
