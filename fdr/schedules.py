"""Steps and relaxations that change with k, and the ranges that (A.5) allows them."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from fdr import checks
from fdr.splittings import Splitting

Parameter = float | Callable[[int], float]

# Cases 1 and 2 start on the bound 2β itself, and two ways to compute β differ by round-off.
_TOUCHES = 1 + 1e-9
# A function of k with no `limit` has one if its late values agree to this share.
_SETTLED = 1e-3


@dataclass(frozen=True)
class PowerSchedule:
    """γ_k = (1 + k^−exponent)·limit: Cases 1 and 2 of Section 5.3."""

    limit: float
    exponent: float

    def __post_init__(self) -> None:
        _check_limit(self.limit)
        if checks.number("exponent", self.exponent) <= 1:
            raise ValueError(
                f"exponent must exceed 1, not {self.exponent}: "
                "otherwise |γ_k − γ| is not summable, as (A.5) requires."
            )

    def __call__(self, k: int) -> float:
        return (1 + math.pow(k, -self.exponent)) * self.limit


@dataclass(frozen=True)
class GeometricSchedule:
    """γ_k = (1 + ratio^k)·limit: Cases 3 and 4 of Section 5.3."""

    limit: float
    ratio: float

    def __post_init__(self) -> None:
        _check_limit(self.limit)
        if not 0 <= checks.number("ratio", self.ratio) < 1:
            raise ValueError(
                f"ratio must lie in [0, 1[, not {self.ratio}: "
                "from 1 on, |γ_k − γ| is not summable, as (A.5) requires."
            )

    def __call__(self, k: int) -> float:
        return (1 + math.pow(self.ratio, k)) * self.limit


class Parameters:
    """(γ_k, λ_k) for a splitting. Numbers and limits are checked at once, sequences as they go."""

    def __init__(self, splitting: Splitting, step: Parameter | None, relaxation: Parameter) -> None:
        self._method, self._beta = type(splitting).__name__, splitting.beta
        if step is None:
            step = self._beta if self._beta < math.inf else 1.0
        self.step = step if callable(step) else checks.number("step", step)
        self.relaxation = (
            relaxation if callable(relaxation) else checks.number("relaxation", relaxation)
        )
        self.constant = not callable(step) and not callable(relaxation)
        step, relaxation = (getattr(p, "limit", p) for p in (self.step, self.relaxation))
        self.check(step, relaxation)
        self(1)

    def __call__(self, k: int) -> tuple[float, float]:
        step, relaxation = _at("step", self.step, k), _at("relaxation", self.relaxation, k)
        if not self.constant:
            self.check(step, relaxation, f" at k = {k}", _TOUCHES)
        return step, relaxation

    def limits(self, last: int) -> tuple[float, float]:
        """(γ, λ). A function that has no attribute `limit` is read at k = last."""
        step = getattr(self.step, "limit", None) or _at("step", self.step, last)
        relaxation = getattr(self.relaxation, "limit", None) or self(last)[1]
        self.check(step, relaxation, f" in the limit (read at k = {last})")
        return step, relaxation

    def settle(self, last: int) -> bool:
        """Whether both have a limit, as Theorem 4.4 assumes."""
        for p in (self.step, self.relaxation):
            if callable(p) and not hasattr(p, "limit"):
                late = [p(max(k, 1)) for k in (last // 2, last - 1, last)]
                if max(late) - min(late) > _SETTLED * max(late):
                    return False
        return True

    def check(
        self, step: Parameter, relaxation: Parameter, when: str = "", room: float = 1
    ) -> None:
        """0 < γ < 2β and 0 < λ < (4β − γ)/(2β), for whichever of them is a number."""
        known = f"where {self._method} is known to converge"
        if not callable(step) and not 0 < step < 2 * self._beta * room:
            bound = f"{2 * self._beta:.6g}"
            raise ValueError(
                f"step {step:.6g}{when} is outside ]0, {bound}[, {known} (2·beta = {bound})."
            )
        most = 2 if callable(step) else 2 - step / (2 * self._beta)
        if not callable(relaxation) and not 0 < relaxation < most * room:
            raise ValueError(
                f"relaxation {relaxation:.6g}{when} is outside ]0, {most:.6g}[, {known} "
                "(the bound is 2 − step/(2·beta))."
            )


def _at(name: str, parameter: Parameter, k: int) -> float:
    return checks.number(f"{name} at k = {k}", parameter(k)) if callable(parameter) else parameter


def _check_limit(limit: float) -> None:
    if checks.number("limit", limit) <= 0:
        raise ValueError(f"limit must be a positive step, not {limit}.")
