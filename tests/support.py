import polyclasses as pc

CLASSES = [
    getattr(pc, n)
    for n in "RecurrenceBasis Chelyshkov Newton Bernstein Lagrange Polynomial Chebyshev Legendre Hermite HermiteE Laguerre".split()
]
