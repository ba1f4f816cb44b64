"""The conversion of `scipy.stats` distributions to `Variable` objects.

SciPy has two kinds of distribution. In the older kind, a generator such as
``stats.norm`` is called with parameters to give a frozen distribution. The newer kind
consists of classes such as ``stats.Normal``, and their transformations.

There is no public way to ask what a distribution of the newer kind was built from, so
private attributes are read, always with a default. If SciPy changes them, the
distribution is not recognised and its polynomials are computed numerically.
"""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from scipy import stats

from .. import recurrences
from .._cache import cached
from .._numbers.fields import DOUBLE
from ._discretization import Measure
from ._measures import variable_from_measure
from ._variables import Variable

_NORMAL = Variable(recurrences.hermite_e())

#: The distributions that have a classical family, by SciPy's name. Each function takes
#: the shape parameters, and returns the variable for loc = 0 and scale = 1.
_CLASSICAL: dict[str, Callable[..., Variable]] = {
    "norm": lambda: _NORMAL,
    "uniform": lambda: Variable(recurrences.legendre(), 0.5, 0.5),
    "beta": lambda a, b: Variable(recurrences.jacobi(b - 1, a - 1), 0.5, 0.5),
    "arcsine": lambda: Variable(recurrences.chebyshev(), 0.5, 0.5),
    "gamma": lambda a: Variable(recurrences.laguerre(a - 1)),
    "erlang": lambda a: Variable(recurrences.laguerre(a - 1)),
    "chi2": lambda df: Variable(recurrences.laguerre(df / 2 - 1), 0.0, 2.0),
    "expon": lambda: Variable(recurrences.laguerre()),
    "poisson": lambda mu: Variable(recurrences.charlier(mu)),
    "lognorm": lambda s: Variable(_NORMAL.source, sigma=s),
    "gibrat": lambda: Variable(_NORMAL.source, sigma=1.0),
}

#: A function of a normal variable is sampled at these standard scores, to see whether
#: it is linear or exponential. The first three must be -1, 1 and 0.
_TRIAL_POINTS = np.array([-1.0, 1.0, 0.0, -4.0, -2.5, 2.5, 4.0])

#: Samples count as linear if their relative distance from a line is below this.
_LINE_TOLERANCE = 64 * DOUBLE.eps

_GENERATOR_TYPES: Any = (stats.rv_continuous, stats.rv_discrete)


def from_distribution(value: Any, degree: int) -> Variable:
    """Convert the `scipy.stats` distribution `value` to a `Variable`.

    A `Variable` holds a random variable's orthonormal polynomials, and its location and
    scale. `value` may be a frozen distribution, one that needs no shape parameters, or
    an instance of a newer class such as ``stats.Normal``. Anything else raises
    TypeError.

    A classical family is used if one is known. Otherwise the recurrence is computed
    numerically, at least up to the polynomial of the given `degree`.
    """
    if isinstance(value, _GENERATOR_TYPES):
        if value.shapes:
            raise TypeError(
                f"a distribution must be frozen: call {value.name}({value.shapes}) "
                "with its parameters"
            )
        value = value()
    if isinstance(getattr(value, "dist", None), _GENERATOR_TYPES):
        names = [*_shape_names(value.dist), "loc", "scale"]
        given = dict(zip(names, value.args, strict=False)) | value.kwds
        _check_parameters(value, _format_call(value.dist.name, given))
        return _from_generator(value.dist, given, degree)
    if hasattr(value, "icdf") and not isinstance(value, type):
        name = " ".join(str(value).split())
        _check_parameters(value, name)
        return _recognised_variable(value, degree) or variable_from_measure(
            _new_style_measure(value, name), degree
        )
    raise TypeError(
        "a variable must be a Recurrence, such as recurrences.legendre(), or a "
        f"univariate scipy.stats distribution, such as stats.norm(2, 1), not {value!r}"
    )


def _format_call(name: str, parameters: Mapping[str, object]) -> str:
    """Return text such as ``norm(loc=2, scale=1)``, for use in messages."""
    return f"{name}({', '.join(f'{key}={v}' for key, v in parameters.items())})"


def _shape_names(generator: stats.rv_continuous | stats.rv_discrete) -> list[str]:
    """Return the names of a distribution's shape parameters, such as a, b for beta."""
    return (generator.shapes or "").replace(",", " ").split()


def _check_parameters(distribution: Any, name: str) -> None:
    """Raise ValueError if a SciPy distribution has invalid or array-valued parameters.

    The message refers to the distribution by `name`.
    """
    with np.errstate(all="ignore"):
        low, high = distribution.support()
    if np.ndim(low):
        raise ValueError(
            f"{name} has arrays of parameters: give one distribution for each variable"
        )
    if not low <= high or np.isinf(low) and low == high:
        raise ValueError(f"{name} has invalid parameters")


def _check_loc_and_scale(name: str, loc: float, scale: float) -> None:
    if not (scale and math.isfinite(loc) and math.isfinite(scale)):
        raise ValueError(f"{name} needs a finite location and a finite, non-zero scale")


def _from_generator(generator: Any, given: dict[str, Any], degree: int) -> Variable:
    """Return a `Variable` with the orthonormal polynomials of ``generator(**given)``.

    `generator` is an unfrozen SciPy distribution, such as ``stats.beta``. `given` maps
    the names of its shape parameters, and optionally "loc" and "scale", to their
    values. The polynomials exist at least up to `degree`.

    They are found for loc = 0 and scale = 1, and the variable is then shifted and
    scaled. So a large location or an extreme scale causes no loss of accuracy.
    """
    shapes = tuple(np.asarray(given[key]).tolist() for key in _shape_names(generator))
    loc, scale = float(given.get("loc", 0)), float(given.get("scale", 1))
    name = _format_call(generator.name, given)
    _check_loc_and_scale(name, loc, scale)
    is_builtin = type(getattr(stats, str(generator.name), None)) is type(generator)
    if is_builtin and generator.name in _CLASSICAL:
        if not all(0 < shape < math.inf for shape in shapes):
            raise ValueError(
                f"{name} needs shape parameters that are finite and positive"
            )
        standard = _CLASSICAL[generator.name](*shapes)
    elif is_builtin and not any(map(np.ndim, shapes)):
        standard = _cached_numerical_variable(generator.name, shapes, degree)
    else:
        standard = _numerical_variable(generator, shapes, degree)
    return standard.transformed(loc, scale)


@cached
def _cached_numerical_variable(
    name: str, shapes: tuple[Any, ...], degree: int
) -> Variable:
    """Return a cached `Variable` for the distribution ``scipy.stats.<name>(*shapes)``.

    It holds the distribution's orthonormal polynomials at least up to `degree`, as
    computed from the density by `_numerical_variable`.
    """
    return _numerical_variable(getattr(stats, name), shapes, degree)


def _numerical_variable(
    generator: Any, shapes: tuple[Any, ...], degree: int
) -> Variable:
    """Compute the orthonormal polynomials of a SciPy distribution from its density.

    `generator` is an unfrozen distribution such as ``stats.weibull_min``, and `shapes`
    has the values of its shape parameters. The result is a `Variable`, which holds the
    recurrence coefficients at least up to `degree`, and the location and scale of the
    variable to which they apply.
    """
    frozen = generator(*shapes)
    discrete = isinstance(generator, stats.rv_discrete)
    parameters = dict(zip(_shape_names(generator), shapes, strict=True))
    measure = Measure(
        _format_call(generator.name, parameters),
        frozen.support(),
        frozen.pmf if discrete else frozen.pdf,
        frozen.cdf,
        frozen.ppf,
        discrete,
        atoms=(generator.xk, generator.pk) if hasattr(generator, "xk") else None,
        breaks=getattr(generator, "_hbins", ()),
    )
    return variable_from_measure(measure, degree)


def _new_style_measure(distribution: Any, name: str) -> Measure:
    """Collect a distribution's support, density, cdf and quantiles in a `Measure`.

    `distribution` is an instance of one of SciPy's newer classes, such as
    ``stats.Normal``, and `name` is what messages will call it.
    """
    bases = {base.__name__ for base in type(distribution).__mro__}
    discrete = "DiscreteDistribution" in bases
    return Measure(
        name,
        distribution.support(),
        distribution.pmf if discrete else distribution.pdf,
        distribution.cdf,
        distribution.icdf,
        discrete,
    )


def _recognised_variable(distribution: Any, degree: int) -> Variable | None:
    """Return a `Variable` for a new-style SciPy distribution of known form, or None.

    A `Variable` holds the orthonormal polynomials, here at least up to `degree`, and
    the location and scale. The known forms are ``stats.Normal``, ``stats.Uniform``,
    results of ``stats.make_distribution`` for an old-style distribution, shifted and
    scaled distributions, absolute values of non-negative variables, and functions of a
    normal variable that are normal or lognormal.
    """
    if isinstance(distribution, stats.Normal):
        mean, deviation = float(distribution.mean()), float(distribution.sigma)
        return _NORMAL.transformed(mean, deviation)
    if isinstance(distribution, stats.Uniform):
        low, high = map(float, distribution.support())
        return _CLASSICAL["uniform"]().transformed(low, high - low)
    # The result of `stats.make_distribution` uses bound methods of the generator that
    # it wraps, and they lead back to that generator.
    for method in "_pdf_formula", "_pmf_formula":
        generator: Any = getattr(getattr(distribution, method, None), "__self__", None)
        if isinstance(generator, _GENERATOR_TYPES):
            given = {key: getattr(distribution, key) for key in _shape_names(generator)}
            return _from_generator(generator, given, degree)
    inner = getattr(distribution, "_dist", None)
    if inner is None:
        return None
    if type(distribution).__name__ == "ShiftedScaledDistribution":
        loc, scale = float(distribution.loc), float(distribution.scale)
        _check_loc_and_scale(str(distribution), loc, scale)
        return from_distribution(inner, degree).transformed(loc, scale)
    if type(distribution).__name__ == "FoldedDistribution" and inner.support()[0] >= 0:
        # SciPy takes the absolute value before an even power. Here that has no effect.
        return from_distribution(inner, degree)
    if function := getattr(distribution, "_g", None):
        try:
            argument = _recognised_variable(inner, 1)
        except ValueError:
            # The transformed variable may have moments even if the inner one does not.
            return None
        if argument and argument.source == _NORMAL.source:
            return _function_of_normal(function, argument)
    return None


def _function_of_normal(function: Any, argument: Variable) -> Variable | None:
    """Return the random variable ``function(argument)`` if it is normal or lognormal.

    Otherwise return None. `function` acts elementwise on arrays, and `argument` is a
    normal or lognormal random variable. For example, exp(X) and 10**X are lognormal for
    a normal X, a power of a lognormal variable is lognormal, and its logarithm is
    normal. The test is whether the values at seven points, or their logarithms, are
    linear in the underlying standard normal variable.
    """

    def fit_line(values: Any, extra_scale: float) -> tuple[float, float] | None:
        """Return (intercept, slope) of the line through `values`, or None.

        `values` are samples at the seven `_TRIAL_POINTS`, which lie in [-4, 4]. The
        result is None if the slope is 0, or if the values depart from the line by more
        than rounding error relative to ``max(abs(values)) + extra_scale``.
        """
        intercept, slope = float(values[2]), float(values[1] - values[0]) / 2
        error = np.abs(values - intercept - slope * _TRIAL_POINTS).max()
        size = np.abs(values).max() + extra_scale
        return (intercept, slope) if slope and error < _LINE_TOLERANCE * size else None

    # A relative error in a logarithm's argument is an absolute error in its value, so
    # values that come from a logarithm have 1 added to their scale.
    with np.errstate(all="ignore"):
        values = function(argument.from_standard(_TRIAL_POINTS))
        if line := fit_line(np.log(values), 1):
            return Variable(_NORMAL.source, 0.0, float(values[2]), abs(line[1]))
        if line := fit_line(values, float(function is np.log)):
            return _NORMAL.transformed(line[0], abs(line[1]))
    return None
