"""The public classes of polynomials in one variable.

`base.py` defines the public methods, and `state.py` what an instance stores. The
concrete classes are in `bernstein.py`, `lagrange.py`, `newton.py`, `graded.py` and
`drop_in.py`. Most of the other modules implement a group of methods.

Every method takes the same steps. It checks its arguments, turns the polynomial into a
`Series`, calls a function of `_algorithms`, and wraps the result in a public class. A
module here that has the same name as one in `_algorithms` does the checking and the
wrapping, and the module there does the numerical work.
"""
