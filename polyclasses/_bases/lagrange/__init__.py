"""The Lagrange basis and its algorithms.

===============  ==============================================================
`basis`          `LagrangeBasis`, and the route from each operator to a kernel.
`products`       Products, powers, and the values of a series at new nodes.
`calculus`       Derivatives and integrals.
`barycentric`    Barycentric weights, and the formulas that use them.
===============  ==============================================================
"""
