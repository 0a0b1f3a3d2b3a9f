"""The ways in which a run can fail to converge, told from its iterates."""

import math
from typing import Literal

import numpy as np

from fdr.checks import Array
from fdr.iteration import probe
from fdr.linalg import norm
from fdr.splittings import Splitting

Status = Literal["converged", "max_iter", "diverged", "infeasible", "unbounded"]

MAX_ITER = 100_000
MESSAGES: dict[Status, str] = {
    "converged": "Converged after {k} iterations.",
    "max_iter": "Not converged within max_iter = {k} iterations. Raise max_iter.",
    "diverged": "The iterates diverged at iteration {k}, which no true prox allows. "
    "Check the prox of your own term.",
    "infeasible": "There is no solution: the constraints exclude each other.",
    "unbounded": "There is no solution: the objective keeps falling as x grows, because the data "
    "are separable in a direction that no term penalises. Raise mu.",
}

# Under a fixed step the residual of an averaged operator never grows. This leaves ample room for
# a changing step and for an inexact prox.
_BLOWN_UP = 1e9
# "No solution" means none within this many times the size of the iterates.
_FAR = 1e6
# A prox at so short a step projects onto the term's domain; at so long a one, onto its minimisers.
_SHORT, _LONG = 1e-100, 1e100
# A direction read off the iterates lies in a term's flat directions up to this share of it.
_FLAT = 1e-4


class ConvergenceWarning(UserWarning):
    """A run ended with another status than "converged"."""


class Monitor:
    """Watches one run. The dearer tests are made each time k doubles or the residual falls far."""

    def __init__(self, splitting: Splitting, z0: Array, step: float) -> None:
        self.splitting, self.step = splitting, step
        origin = np.zeros(z0.shape[-1])
        # Round-off in z0 is as near as a run can come to a solution 0 of a problem with no data.
        self.floor = step * norm(splitting.gradient(origin)) + math.ulp(1) * splitting.norm(z0)
        self._anchor, self._k, self._residual, self._first = origin, 4, 0.0, 0.0

    def scale(self, x: Array) -> float:
        """What a residual is relative to. Not ‖z‖, which grows without bound if there is no x*."""
        return max(norm(x), self.floor)

    def failure(
        self, k: int, z: Array, x: Array, residual: float, last: bool = False
    ) -> Status | None:
        if not self._first:
            self._first, self._residual = residual + self.scale(x), residual
        if not residual <= _BLOWN_UP * self._first:
            return "diverged"
        if k < 2 * self._k and residual >= self._residual / 100 and not last:
            return None
        stalled, travelled = residual > self._residual / 2, x - self._anchor
        self._anchor, self._k, self._residual = x, max(k, 4), residual
        if self._recedes(x, travelled):
            return "unbounded"
        return "infeasible" if stalled and not last and self._separated(z) else None

    def _recedes(self, x: Array, d: Array) -> bool:
        """Whether F falls for ever along d, while every other term stays at its minimum."""
        F = self.splitting.F
        if not F or not F.falls_forever(d):
            return False
        far = d * (_FAR * self.scale(x) / norm(d))
        ends = (term.prox(far, _LONG * self.step) for term in self.splitting.terms)
        return all(norm(end - far) <= _FLAT * norm(far) for end in ends)

    def _separated(self, z: Array) -> bool:
        """Whether the drift of z proves that the terms' domains have no common point nearby.

        At a vanishing step every common point y is a fixed point. As I − T is monotone, any w
        then has ⟨T(w) − w, y − w⟩ ≥ 0, which bounds ‖y − x‖ from below.
        """
        here = probe(self.splitting, z, self.step)
        if here.residual == 0:
            return False
        reach = _FAR * (self.scale(here.x) + self.splitting.norm(here.u))
        jump = here.move * (10 * reach / here.residual)
        far = probe(self.splitting, here.x + self.splitting.unflatten(jump), _SHORT * self.step)
        above_round_off = far.residual > 1e3 * math.ulp(reach)
        return above_round_off and float(far.move @ jump) > reach * far.residual
