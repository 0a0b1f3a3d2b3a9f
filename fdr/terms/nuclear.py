import numpy as np
from numpy.typing import ArrayLike, NDArray

from fdr import checks
from fdr.checks import Array
from fdr.terms.term import Geometry, Manifold, Term, resolution, slack

# The SVD of a prox's output finds its zero singular values near 1e-16 of the largest.
_RANK_TOLERANCE = 1e-13


class Nuclear(Term):
    """μ Σ σᵢ(X), where x holds X row by row. Its manifold: the matrices of a given rank."""

    sized_by = "shape"

    def __init__(self, mu: float, shape: tuple[int, int]) -> None:
        self.mu = checks.number("mu", mu, at_least=0)
        if np.shape(shape) != (2,):
            raise ValueError(f"shape must be (rows, columns), not {shape!r}.")
        self.shape = checks.count("shape[0]", shape[0]), checks.count("shape[1]", shape[1])
        self.size = self.shape[0] * self.shape[1]

    def _matrix(self, x: ArrayLike) -> Array:
        return np.asarray(x, float).reshape(self.shape)

    def _dimension(self, rank: int) -> int:
        return rank * (sum(self.shape) - rank)

    def value(self, x: ArrayLike) -> float:
        return self.mu * float(np.linalg.svdvals(self._matrix(x)).sum())

    def prox(self, v: ArrayLike, step: float) -> Array:
        if not np.isfinite(v).all():  # pass a blow-up on, as every other prox does
            return np.full(np.size(v), np.nan)
        P, sigma, Qt = np.linalg.svd(self._matrix(v), full_matrices=False)
        f = sigma[sigma > step * self.mu] - step * self.mu
        u: Array = (P[:, : f.size] * f @ Qt[: f.size]).ravel()
        return u

    def manifold(self, u: Array) -> Manifold:
        rank = _rank(np.linalg.svdvals(self._matrix(u))) if self.mu else min(self.shape)
        return self._dimension(rank), rank

    def geometry(self, v: Array, step: float) -> Geometry:
        (rows, columns), t, short = self.shape, step * self.mu, min(self.shape)
        P, values, Qt = np.linalg.svd(self._matrix(v))
        sigma = np.pad(values, (0, max(self.shape) - short))
        rank = int(np.count_nonzero(values > t + resolution(values))) if t else short
        active = np.arange(sigma.size) < rank
        f = (sigma - t) * active

        # In v's singular bases, the Jacobian scales the symmetric and the skew part of each pair
        # of entries (i, j), (j, i). Past the square block σ = f = 0, and both give fᵢ/σᵢ.
        def quotient(sign: int, where: NDArray[np.bool_]) -> Array:
            top, bottom = (a[:rows, None] + sign * a[:columns] for a in (f, sigma))
            scales: Array = np.divide(top, bottom, out=1.0 * tangent, where=where & (t > 0))
            return scales

        tangent = active[:rows, None] | active[:columns]
        symmetric = quotient(-1, active[:rows, None] ^ active[:columns])  # 1 if both are active
        skew = quotient(+1, tangent)
        straight, crossed = (symmetric + skew) / 2, ((symmetric - skew) / 2)[:short, :short]

        def jacobian(d: Array) -> Array:
            E = P.T @ d.reshape(*d.shape[:-1], rows, columns) @ Qt.T
            image = straight * E
            image[..., :short, :short] += crossed * E[..., :short, :short].mT
            moved: Array = P @ image @ Qt
            return moved.reshape(d.shape)

        def basis() -> Array:
            i, j = tangent.nonzero()
            products: Array = P.T[i, :, None] * Qt[j, None, :]
            return products.reshape(i.size, v.size)

        def divergence(u: Array) -> float:
            # Σ σⱼ(u)·(μ − aⱼᵀ S bⱼ) over u's singular pairs, where S has singular values s ≤ μ.
            A, lengths, Bt = np.linalg.svd(self._matrix(u), full_matrices=False)
            a, b, s = A.T @ P, Bt @ Qt.T, np.minimum(sigma / step, self.mu)
            gaps = (a[:, :short] - b[:, :short]) ** 2 @ s[:short]
            gaps += a**2 @ (self.mu - s[:rows]) + b**2 @ (self.mu - s[:columns])
            return float((lengths * gaps)[: _rank(lengths)].sum() / 2)

        margin = slack(values[rank:] / t)
        return Geometry(margin, self._dimension(rank), basis, jacobian, divergence, flat=t == 0)


def _rank(sigma: Array) -> int:
    return int(np.count_nonzero(sigma > _RANK_TOLERANCE * sigma[0]))
