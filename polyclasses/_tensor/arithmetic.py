"""Sums, products, powers and changes of basis, under the accuracy rule."""

import operator
from collections.abc import Sequence

from .._algorithms import conversion
from .._algorithms.accuracy import identity_formula
from .._bases.basis import Basis, power_by_squaring
from .._numbers.arrays import any_nonzero, filled_like
from .._numbers.fields import Array
from .._warnings import suppress_warnings
from . import products
from .accuracy import warn_if_lost
from .tensor import Tensor, check_degrees


def to_common_basis(tensors: Sequence[Tensor]) -> list[Tensor]:
    """In their joint bases, and at their highest degrees. Nothing warns."""
    degrees = [*map(max, zip(*[p.degrees for p in tensors], strict=True))]
    check_degrees(degrees, tensors[0].coef.shape[-1], tensors[0].coef.itemsize)
    result = [*tensors]
    with suppress_warnings():
        for axis in range(len(degrees)):
            series = conversion.to_common_basis([p.along(axis) for p in result])
            result = [p.replaced(axis, s) for p, s in zip(result, series, strict=True)]
    return result


def add(p: Tensor, q: Tensor) -> Tensor:
    first, second = to_common_basis([p, q])
    total = first.with_coef(first.coef + second.coef)
    warn_if_lost(total, operator.add, p, q)
    return total.trimmed()


def scale(p: Tensor, factor: Array) -> Tensor:
    """In every basis, a product with the number 0 has degree 0."""
    c = p.coef * factor
    if any_nonzero(factor):
        return p.with_coef(c).trimmed()
    return p.constant(c.sum(axis=tuple(range(len(p.bases)))))


def multiply(p: Tensor, q: Tensor) -> Tensor:
    product = products.multiply(p, q)
    warn_if_lost(product, operator.mul, p, q)
    return product


def power(p: Tensor, exponent: int) -> Tensor:
    if not exponent:
        return p.constant(filled_like(p.coef, p.coef.shape[-1], 1))
    degrees = [degree * exponent for degree in p.trimmed().degrees]
    check_degrees(degrees, p.coef.shape[-1], p.coef.itemsize)
    result = power_by_squaring(products.multiply, p, exponent)
    warn_if_lost(result, lambda p: p**exponent, p)
    return result


def convert(
    p: Tensor, targets: Sequence[Basis], on_operands: bool, least: Sequence[int] = ()
) -> Tensor:
    """With `least`, at those degrees. See `warn_if_lost` for `on_operands`."""
    pairs = zip(targets, least or p.degrees, strict=True)
    degrees = [conversion.converted_degree(basis, degree) for basis, degree in pairs]
    check_degrees(degrees, p.coef.shape[-1], p.coef.itemsize)
    with suppress_warnings():
        result = p.mapped(
            lambda axis, series: conversion.convert(targets[axis], series)
        )
    if least:
        result = result.mapped(
            lambda k, series: series.basis.represent_at_degree(series, least[k])
        )
    warn_if_lost(result, identity_formula, p, on_operands=on_operands)
    return result
