"""The Jacobian of one step, (4.5) and Section 4.4, for every method:

    M = I + 2·M_R·M_J − M_R − M_J − γ·M_R·H·M_J

It is only ever applied to directions, which are flat vectors or the rows of a matrix.
"""

from collections.abc import Callable
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import orth
from scipy.sparse.linalg import ArpackError, LinearOperator, eigs, lsqr

from fdr.checks import Array
from fdr.iteration import Probe
from fdr.splittings import Splitting
from fdr.terms.term import Geometry

Spectrum = NDArray[np.complex128]

# An eigenvalue this near 1 is 1: round-off moves those by 1e-13 at most, and a true one so near
# would need 1e10 iterations to show.
_UNIT = 1e-10
# Directions of a basis that are this much weaker than the others are round-off.
_DEPENDENT = 1e-10
# The reduced matrix is formed up to this order and this many entries of its basis (40 MB).
# Past that, Arnoldi's method is faster and needs only a few dozen vectors.
_DENSE_ORDER, _DENSE_ENTRIES = 1000, 5_000_000
# It stops at this residual, which bounds the error of the rate, or gives up after so many restarts.
_RITZ, _RESTARTS = 1e-7, 200


class Linearization:
    """M at the point of a probe."""

    def __init__(self, splitting: Splitting, at: Probe, step: float) -> None:
        self.R, self.J = splitting.R.geometry(at.v, step), splitting.J.geometry(at.z, step)
        self.H, self.step, self.size = splitting.hessian(at.x), step, at.z.size

    @property
    def margin(self) -> float:
        """How far inside (4.2) or (4.16) the point lies."""
        return min(self.R.margin, self.J.margin)

    def __call__(self, d: Array) -> Array:
        return self._product(d, self.R, self.J)

    def transpose(self, d: Array) -> Array:
        """Mᵀ is M with R and J exchanged, since M_R, M_J and H are symmetric."""
        return self._product(d, self.J, self.R)

    def _product(self, d: Array, R: Geometry, J: Geometry) -> Array:
        dx = J.jacobian(d)
        du = R.jacobian(2 * dx - d - self.step * self.H(dx))
        return d + du - dx

    def eigenvalues(self, relaxation: float = 1.0) -> Spectrum:
        """Of M_λ = (1 − λ)I + λM, without 1, by falling modulus. Of a large M, the leading few."""
        R, J = sorted((self.R, self.J), key=lambda geometry: geometry.dimension)
        order = min(R.dimension + (R if J.flat else J).dimension, self.size)
        if order <= _DENSE_ORDER and order * self.size <= _DENSE_ENTRIES:
            values = self._reduced_eigenvalues(R, J)
            values = 1 - relaxation + relaxation * values[np.abs(values - 1) > _UNIT]
        else:
            values = self._leading_eigenvalues(relaxation)
        return values[np.argsort(-np.abs(values), kind="stable")]

    def rate(self, relaxation: float = 1.0) -> float:
        """ρ(M_λ − M^∞) of Lemma 4.5."""
        return float(np.abs(self.eigenvalues(relaxation)).max(initial=0))

    def _reduced_eigenvalues(self, R: Geometry, J: Geometry) -> Spectrum:
        # M = (I − M_J) + M_R·(…). So a space that holds T_R and that M_J maps to itself is
        # invariant, and outside it M acts as I − M_J: as 1, or as 0 on the rest of a flat T_J.
        spanning = R.tangent()
        if not J.flat:
            spanning = np.vstack([spanning, J.tangent()])
        elif len(spanning):
            spanning = np.vstack([spanning, J.jacobian(spanning)])
        if not len(spanning):
            return np.zeros(min(J.dimension, 1), complex)
        Q = orth(spanning.T, _DEPENDENT).T
        rest = J.flat and J.dimension > round(np.vdot(Q, J.jacobian(Q)))
        values = np.linalg.eigvals(self._product(Q, R, J) @ Q.T)
        return np.append(values, np.zeros(int(rest))).astype(complex)

    def _leading_eigenvalues(self, relaxation: float) -> Spectrum:
        # Starting in the range of I − M hides the eigenvalue 1, however multiple. Round-off lets
        # a few copies back in, so ask for more until another one is among them.
        d = np.random.default_rng(0).standard_normal(self.size)
        start = d - self(d)
        if np.abs(start).max() <= _UNIT:  # M = I
            return np.zeros(0, complex)
        M = self._operator(lambda d: d + relaxation * (self(d) - d))
        options = {"v0": start, "tol": _RITZ, "maxiter": _RESTARTS, "rng": 0}
        with suppress(ArpackError):
            for wanted in (4, 16, 64):
                values: Spectrum = eigs(M, wanted, ncv=2 * wanted + 40, **options)[0]
                if (others := values[np.abs(values - 1) > _RITZ]).size:
                    return others
        raise ArithmeticError(
            "No rate is predicted: Arnoldi's method could not tell M's leading eigenvalues apart, "
            f"and a dense matrix is formed only up to order {_DENSE_ORDER}."
        )

    def newton_step(self, move: Array) -> Array:
        """The d of least norm with (I − M)d = T(z) − z. It leaves z's part in ker(I − M) alone."""
        N = self._operator(lambda d: d - self(d), lambda d: d - self.transpose(d))
        size = np.abs(move).max() or 1  # LSQR's tests have absolute floors
        # Near the limit `move` has two or three right digits, so more would be wasted.
        d: Array = lsqr(N, move / size, atol=1e-8, btol=1e-3, conlim=1e8, iter_lim=2000)[0]
        return d * size

    def damped_newton_step(self, move: Array, damping: float) -> Array:
        """The d with (εI + I − M)d = T(z) − z: about what 1/ε steps would do to z on M's manifolds.

        εI + I − M is (εI + M_J) − M_R·C, and the second part has its range in T_R. So Woodbury's
        identity leaves one linear system of T_R's dimension.
        """
        U = self.R.tangent()
        B = np.concatenate([move[None], U])
        dx = _damped_jacobian(self.J, B, damping)
        D = (B - dx) / damping  # (εI + M_J)⁻¹B, so that dx = M_J·D
        du = (dx + dx - D - self.step * self.H(dx)) @ (U if self.R.flat else self.R.jacobian(U)).T
        d: Array = D[0] + np.linalg.solve(np.eye(len(U)) - du[1:].T, du[0]) @ D[1:]
        return d

    def _operator(
        self, product: Callable[[Array], Array], transpose: Callable[[Array], Array] | None = None
    ) -> LinearOperator:
        return LinearOperator((self.size, self.size), product, transpose, dtype=float)


def _damped_jacobian(J: Geometry, rows: Array, damping: float) -> Array:
    """M_J(εI + M_J)⁻¹, applied to each row."""
    if J.flat or not J.dimension:
        return J.jacobian(rows) / (1 + damping)
    W = J.tangent()
    core = J.jacobian(W) @ W.T
    image: Array = rows @ W.T @ np.linalg.solve(core + damping * np.eye(len(W)), core) @ W
    return image
