"""Sums, products, powers and changes of basis of tensors, with the accuracy check.

The operands of a function have the same working type and number of components.
"""

import operator
from collections.abc import Sequence

from .._algorithms import conversion
from .._algorithms.accuracy import identity_formula
from .._bases.basis import Basis, converted_degree, power_by_squaring
from .._numbers.arrays import any_nonzero, filled_like
from .._numbers.fields import Array
from .._warnings import suppress_warnings
from . import products
from .accuracy import warn_if_inaccurate
from .tensor import Tensor, check_degrees


def to_common_basis(tensors: Sequence[Tensor]) -> list[Tensor]:
    """Return the same polynomials, all expressed in the same bases and degrees.

    In each variable, the degree is the highest among the `tensors`. Their bases must be
    of one kind, but their nodes may differ. No warning is issued if changing the nodes
    loses accuracy.
    """
    degrees = [*map(max, zip(*[p.degrees for p in tensors], strict=True))]
    check_degrees(degrees, tensors[0].coef.shape[-1], tensors[0].coef.itemsize)
    results = [*tensors]
    with suppress_warnings():
        for axis in range(len(degrees)):
            converted = conversion.to_common_basis([p.along(axis) for p in results])
            pairs = zip(results, converted, strict=True)
            results = [p.with_series(axis, series) for p, series in pairs]
    return results


def add(p: Tensor, q: Tensor) -> Tensor:
    """Return the sum of the multivariate polynomials `p` and `q`.

    In each variable their bases must be of one kind, which the sum shares, but their
    degrees and nodes may differ. An `AccuracyWarning` is issued if a change of nodes
    leaves too few correct digits (under about six for float64).
    """
    first, second = to_common_basis([p, q])
    total = first.with_coef(first.coef + second.coef)
    warn_if_inaccurate(total, operator.add, p, q)
    return total.trimmed()


def scale(p: Tensor, factor: Array) -> Tensor:
    """Return `p` times the 0-d array `factor`. If that is 0, all degrees become 0."""
    c = p.coef * factor
    if any_nonzero(factor):
        return p.with_coef(c).trimmed()
    # Summing the products gives 0, or NaN if a coefficient was not finite.
    return p.constant(c.sum(axis=tuple(range(len(p.bases)))))


def multiply(p: Tensor, q: Tensor) -> Tensor:
    """Return the product of the multivariate polynomials `p` and `q`.

    In each variable their bases must be of one kind, which the product shares. An
    `AccuracyWarning` is issued if a change of nodes leaves too few correct digits
    (under about six for float64).
    """
    product = products.multiply(p, q)
    warn_if_inaccurate(product, operator.mul, p, q)
    return product


def power(p: Tensor, exponent: int) -> Tensor:
    """Raise `p` to a non-negative integer power, by repeated squaring."""
    if not exponent:
        return p.constant(filled_like(p.coef, p.coef.shape[-1], 1))
    degrees = [degree * exponent for degree in p.trimmed().degrees]
    check_degrees(degrees, p.coef.shape[-1], p.coef.itemsize)
    result = power_by_squaring(products.multiply, p, exponent)
    warn_if_inaccurate(result, lambda p: p**exponent, p)
    return result


def convert(
    p: Tensor, targets: Sequence[Basis], on_operands: bool, degrees: Sequence[int] = ()
) -> Tensor:
    """Return the polynomial `p` expressed in the bases `targets`, one per variable.

    If `degrees` are given, one per variable, the result is elevated to them. An
    `AccuracyWarning` is issued if the result has too few correct digits (under about
    six for float64) on the domain of the targets or, with `on_operands`, on the domain
    of `p`.
    """
    result_degrees = [
        converted_degree(basis, degree)
        for basis, degree in zip(targets, degrees or p.degrees, strict=True)
    ]
    check_degrees(result_degrees, p.coef.shape[-1], p.coef.itemsize)
    with suppress_warnings():
        result = p.map_axes(
            lambda axis, series: conversion.convert(targets[axis], series)
        )
    if degrees:
        result = result.map_axes(
            lambda axis, series: series.basis.represent_at_degree(series, degrees[axis])
        )
    warn_if_inaccurate(result, identity_formula, p, on_operands=on_operands)
    return result
