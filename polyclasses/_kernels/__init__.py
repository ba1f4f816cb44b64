"""The kernels: inner loops that are implemented twice, in NumPy and in C.

Each Python module has the NumPy loops for one job. Most of those in `bands`, `pivots`,
`products` and `values` work for any number type, and the others are for doubles. The C
header of the same name has the same loops for float64, and some for complex128.
`dispatch` explains how a call reaches one or the other. `rational` has no C version: it
speeds up `Fraction` products.

The kernels share these conventions.

- Coefficients have shape (degree + 1, components), with one column for each component
  of an array-valued polynomial or batch. Where several arguments have a component axis,
  an axis of length 1 is broadcast.
- Points `x` have shape (points, components), or (points, 1) if all components are
  evaluated at the same points.
- A recurrence `table` has one row (alpha_j, beta_j, gamma_j) for each j. It defines the
  degree-graded basis with phi_0 = 1 and

      t phi_j(t) = alpha_j phi_{j+1}(t) + beta_j phi_j(t) + gamma_j phi_{j-1}(t).

- X is the tridiagonal matrix, made of these numbers, that maps the coefficients of a
  series to those of t times the series.
"""
