"""Each compiled kernel agrees with its NumPy implementation."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from polyclasses import Bernstein, Lagrange, Legendre, recurrences
from polyclasses._kernels import (
    bands,
    dispatch,
    error_summary,
    nested,
    pivots,
    products,
    roots,
    values,
)
from polyclasses._numbers.fields import DOUBLE
from tests.support import assert_close, chebyshev_nodes, needs_extension

pytestmark = [pytest.mark.usefixtures("variant"), pytest.mark.sanitizer]
seeded = settings(max_examples=40, derandomize=True, database=None, deadline=None)

# These sizes lie on both sides of a cache line, a SIMD block and a tile.
sizes = st.integers(1, 70) | st.sampled_from([255, 256, 257, 511, 512, 513, 1100])


def recurrence_table(recurrence, rows):
    return np.column_stack(recurrence.coefficients(rows))


def kernel_calls(n, m, complex_parts, entries):
    """Return a dict of functions, each of which calls one kernel on random data.

    The operands have `n` and `m` rows and `entries` columns. Bits 0 and 1 of
    `complex_parts` make the first and second operand complex. The remaining kernels are
    tested in ``recurrences/test_gauss.py`` and
    ``algorithms/test_accurate_products.py``.
    """
    rng = np.random.default_rng([n, m])
    a, b = (rng.normal(size=(size, entries)) for size in (n, m))
    a = a + 1j * rng.normal(size=a.shape) if complex_parts & 1 else a
    b = b + 1j * rng.normal(size=b.shape) if complex_parts & 2 else b
    x, nodes, score = rng.uniform(-1, 1, m), chebyshev_nodes(n), rng.uniform(size=m)
    table = recurrence_table(recurrences.jacobi(0.25, -0.5), n + m + 40)
    newton = np.column_stack(
        [rng.uniform(1, 2, n + m), table[: n + m, 1], np.zeros(n + m)]
    )
    weights, short = np.sqrt(1 - nodes**2) * (-1) ** np.arange(n), a[:9]
    band = rng.normal(size=((n + 1) // 2, n // 2 + 1, 1)) / n
    band[:, -1] = 2
    matrix, ones = rng.normal(size=(n, m)), np.ones(a.shape)
    form = rng.choice([Legendre, Bernstein, Lagrange])(a[:70])._held_basis.nested_form(
        len(a[:70]) - 1
    )
    exact, inherited, errors, terms = rng.lognormal(0, m % 5, (4, *a.shape))
    inherited[n // 2 + 1 :] *= m % 3 > 0
    judged = exact, inherited, exact + 1e-9 * errors, terms
    lagrange = Lagrange(a[:70])._held_basis.weights(len(a[:70]) - 1, DOUBLE)
    column, affine = x[:, None], (0.25, 2.0, 0.125)
    return {
        "backward_product": lambda: products.backward_product(
            a, table / 1.01, b, table
        ),
        "backward_product, one table": lambda: products.backward_product(
            a, table, b, table
        ),
        "forward_product": lambda: products.forward_product(a, b, newton),
        "convolve": lambda: products.convolve(a, b, n // 3, (m + 1) // 2),
        "weighted_convolve": lambda: products.weighted_convolve(
            a, nodes, b, x, np.arange(1.0, n + m)
        ),
        "back_substitute": lambda: bands.back_substitute(a, table / 2),
        "product_rows": lambda: bands.product_rows(short, table, m // 20, 20),
        "next_rows": lambda: bands.next_rows(
            np.array([a, a[::-1]]), table, n, n + 8, m % 3 - np.isrealobj(a)
        ),
        "band_solve": lambda: bands.band_solve(a, band),
        "bidiagonal_solve": lambda: bands.bidiagonal_solve(a, ones, 2 * ones),
        "leja": lambda: pivots.leja(x / 2, score, min(n, m)),
        "eliminate": lambda: pivots.eliminate(
            a.real[None], nodes, abs(1 / a), 0.0, min(n, 9)
        )[1],
        "clenshaw": lambda: values.clenshaw(a, table, affine, column),
        "clenshaw, any points": lambda: values.clenshaw(a, table, affine, b / n),
        "bernstein": lambda: values.bernstein(
            a, np.array([-1.0, 1]), column * (1 + 1 / n)
        ),
        "barycentric": lambda: values.barycentric(
            a[:70],
            *lagrange[:4],
            np.vstack(
                [column, column * 1.02, lagrange.nodes[:1, None] * 2.0**lagrange.shift]
            ),
        ),
        "graded_functions": lambda: values.graded_functions(table, x, n),
        "subdivide": lambda: values.subdivide(a, abs(x[:1])),
        "node_product": lambda: np.ldexp(
            *values.node_product(nodes * 2, np.append(x, nodes[0]) * 2)
        ),
        "lift_values": lambda: values.lift_values(
            a, matrix, abs(matrix).argmax(axis=0) * 1.0
        ),
        "nested_values": lambda: nested.evaluate(form, a[:70], column).rounded(),
        "nested_estimates": lambda: nested.estimate(form, a[:70], column),
        "summarize_errors": lambda: error_summary.summarize_errors.run(
            4, *judged, 1e-9, 1e-6, n // 2 + 1
        ),
        "weighted_sum": lambda: values.weighted_sum(a, weights),
        "aberth": lambda: np.sort(abs(roots.aberth(form, a[:70])[0] - 0.1), axis=0),
    }


@needs_extension
@pytest.mark.parametrize("name", kernel_calls(1, 1, 0, 1))
@seeded
@given(n=sizes, m=sizes, complex_parts=st.integers(0, 3), batch=st.booleans())
def test_compiled_against_numpy(name, n, m, complex_parts, batch):
    call = kernel_calls(n, m, complex_parts, 17 if batch and n + m < 100 else 1)[name]
    fast = call()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(dispatch, "compiled", None)
        slow = call()
    for pair in (
        zip(fast, slow, strict=True)
        if isinstance(fast, list | tuple)
        else [(fast, slow)]
    ):
        assert_close(*pair, 1e-10)
