"""The algorithms that all full-degree bases share, such as Bernstein and Lagrange.

======================  ==========================================================
`basis`                 `FullDegree`, the base class. Start here to add a basis.
`degree`                Finding the numerical degree of a series.
`truncation`            Approximating a series by one of lower degree.
`exact_quotient`        The first stage of division: quotients with no remainder.
`chebyshev_division`    The default second stage: long division.
======================  ==========================================================
"""
