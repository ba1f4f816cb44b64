"""Fit an image, shade a Bézier patch and solve Poisson's equation, in two variables."""

from collections.abc import Callable

import numpy as np

from polyclasses import Bernstein, Chebyshev, Legendre, TensorPolynomial

#: The z coordinates of the control points below.
HEIGHTS = [[0, 1, 1, 0], [1, 4, -1, 1], [1, -2, 3, 1], [0, 1, 1, 0]]

#: The control points of a bicubic Bézier patch in space, of shape (4, 4, 3).
CONTROL_POINTS = np.dstack([*np.mgrid[:4, :4], HEIGHTS])


def sky(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Return the true background of the image, a smooth glow centred at (190, 80)."""
    return 100 + 20 * np.exp(-(((x - 190) / 150) ** 2) - ((y - 80) / 110) ** 2)


def exposure(seed: int = 0) -> np.ndarray:
    """Return a synthetic 300 x 200 image: the background `sky`, noise and 40 stars."""
    rng, (x, y) = np.random.default_rng(seed), np.mgrid[:300, :200]
    image = sky(x, y) + rng.normal(size=x.shape)
    for star_x, star_y in rng.uniform(0, (300, 200), (40, 2)):
        image += 200 * np.exp(-((x - star_x) ** 2 + (y - star_y) ** 2) / 4)
    return image


def background(image: np.ndarray, deg: int = 6) -> TensorPolynomial:
    """Return a polynomial of degree `deg` in x and y that fits the image's background.

    A first fit to all the pixels reveals the stars, and a second fit leaves them out.
    """
    x, y = (np.arange(size) for size in image.shape)
    first_fit = TensorPolynomial.fit_grid((x, y), image, deg, Legendre)
    excess = image - first_fit.grid(x, y)
    stars = excess > 5 * np.median(np.abs(excess))
    return TensorPolynomial.fit(
        (x[:, None], y), np.ma.array(image, mask=stars), deg, Legendre
    )


def normals(patch: TensorPolynomial) -> TensorPolynomial:
    """Return the cross product of a patch's partial derivatives, as a polynomial."""
    du, dv = patch.deriv(axis=0).entries, patch.deriv(axis=1).entries
    yzx, zxy = [1, 2, 0], [2, 0, 1]
    return du[yzx] * dv[zxy] - du[zxy] * dv[yzx]


def shading(patch: TensorPolynomial, u: np.ndarray, light: np.ndarray) -> np.ndarray:
    """Return the cosine of the angle between the patch's normal and the vector `light`.

    Both parameters take the values `u`, so the result has shape (len(u), len(u)).
    """
    normal = normals(patch).grid(u, u)
    return normal @ light / np.linalg.norm(normal, axis=-1) / np.linalg.norm(light)


def poisson(
    f: Callable[..., np.ndarray], box: list[list[float]], n: int = 24
) -> TensorPolynomial:
    """Solve -(u_xx + u_yy) = f with u = 0 on the edges of a rectangle, and return u.

    `box` is [[x_min, x_max], [y_min, y_max]], and `n` is the degree in each variable.
    The Galerkin system is solved by fast diagonalisation: in the generalised
    eigenvectors of each variable's stiffness and mass matrices, the system is diagonal.
    """
    source = TensorPolynomial.interpolate(f, n, Chebyshev, box).convert(kind=Legendre)
    modes, eigenvalues, projections = [], [], []
    for interval in box:
        # The differences P_j - P_{j+2} of Legendre polynomials are zero at both ends.
        legendre = Legendre.basis_vector(n, interval)
        v = legendre.entries[:-2] - legendre.entries[2:]
        # Orthonormalise them, so that the mass matrix is the identity.
        v = v @ np.linalg.inv(np.linalg.cholesky(v.inner(v))).T
        # The eigenvectors of the stiffness matrix make that matrix diagonal too.
        values, vectors = np.linalg.eigh(v.deriv().inner(v.deriv()))
        modes.append(v @ vectors)
        eigenvalues.append(values)
        projections.append(modes[-1].inner(legendre))
    # The source has fewer than n + 1 coefficients if its highest ones are zero.
    rows, columns = source.coef.shape
    load = projections[0][:, :rows] @ source.coef @ projections[1][:, :columns].T
    weights = load / np.add.outer(*eigenvalues)
    return TensorPolynomial(modes[0].coef @ weights @ modes[1].coef.T, Legendre, box)


def main() -> None:
    print("The glow's peak:", background(exposure()).extrema().argmax.round())
    patch = TensorPolynomial(CONTROL_POINTS, (Bernstein, Bernstein))
    print("The patch's highest point:", patch.extrema().max[2])
    u = poisson(lambda x, y: 1, [[0, 1], [0, 1]])
    print("The sag of a square membrane:", u(0.5, 0.5))


if __name__ == "__main__":
    main()
