"""The Bernstein basis and its algorithms.

=================  ==============================================================
`basis`            `BernsteinBasis`, and the route from each operator to a kernel.
`products`         Products and degree elevation.
`long_division`    The methods of division with a remainder.
`reduction`        Undoing degree elevation, and least-squares degree reduction.
`binomials`        Binomial coefficients, also beyond the range of floats.
=================  ==============================================================
"""
