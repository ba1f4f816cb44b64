"""Number types, input validation and arithmetic beyond double precision.

Nothing in this subpackage knows about polynomial bases.

- `fields` describes each supported number type by a `Field` object.
- `inputs` converts the user's arguments to validated arrays.
- `promotion` chooses the working type of an operation and the dtype of its result.
- `arrays` has array utilities that also work on arrays of Python objects.
- `double_double` has fast arithmetic with about 32 digits.
- `extended` repeats a computation in `Decimal` until its rounded result is reliable.
- `complex_decimal` supplies the complex numbers that `extended` needs.
- `balls` pickles python-flint's ball numbers.
- `gamma` evaluates a ratio of gamma functions that Legendre polynomials need.
"""
