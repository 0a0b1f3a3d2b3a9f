"""What a non-smooth term provides: `value` and `prox` to run, and its geometry to be analysed."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fdr.checks import Array

# A limit is right to about 1e-13 of its size. What is below this share of the largest entry is
# read as zero, so that round-off cannot decide on which manifold a degenerate limit lies.
RESOLUTION = 1e-10
# An indicator's value is 0 this close to its set, relative to the point: well above solve's `tol`.
FEASIBLE = 1e-7

Manifold = tuple[int, Hashable]  # its dimension, and a label that tells it from the others


@dataclass(frozen=True)
class Geometry:
    """A term R near x = prox(v, step), where it has the subgradient s = (v − x)/step."""

    margin: float
    """From 0 to 1: how far s lies inside the relative interior of ∂R(x), as (4.2) asks."""
    dimension: int
    """Of the tangent space T of R's manifold at x."""
    tangent: Callable[[], Array]
    """An orthonormal basis of T, in rows. Called only when T is small."""
    jacobian: Callable[[Array], Array]
    """The Jacobian of the prox, M_R = P_T (I + H)⁻¹ P_T, applied to a vector or to each row."""
    divergence: Callable[[Array], float]
    """u ↦ R(u) − R(x) − ⟨s, u − x⟩, as a sum of non-negative parts so that nothing cancels."""
    flat: bool = True
    """Whether H = 0, so that the Jacobian is the projector onto T."""


class Proximable(Protocol):
    def value(self, x: Any, /) -> float: ...
    def prox(self, v: Any, step: float, /) -> Any: ...


class Term(ABC):
    """A proper, closed, convex and partly smooth function (A.1), Definition 2.10."""

    size: int | None = None
    """The number of unknowns, if the term's data fixes it."""
    sized_by = ""
    """The argument that fixes it."""

    @abstractmethod
    def value(self, x: ArrayLike) -> float: ...

    @abstractmethod
    def prox(self, v: ArrayLike, step: float) -> Array:
        """argmin of step·R(u) + ½‖u − v‖², (1.3)."""

    @abstractmethod
    def manifold(self, u: Array) -> Manifold:
        """The manifold of Table 1 through u, an output of the prox."""

    @abstractmethod
    def geometry(self, v: Array, step: float) -> Geometry: ...

    def check_size(self, n: int) -> None:
        if self.size not in (None, n):
            raise ValueError(
                f"{type(self).__name__}'s {self.sized_by} is for {self.size} unknowns, "
                f"but the problem has {n}."
            )

    def lacks(self) -> list[str]:
        """What keeps the term from being linearised."""
        return []


class OwnTerm(Term):
    """A user's object. Its prox may overwrite its argument or reuse its output: copy both."""

    def __init__(self, term: Any) -> None:
        self.term = term

    def value(self, x: ArrayLike) -> float:
        return float(self.term.value(np.array(x, float)))

    def prox(self, v: ArrayLike, step: float) -> Array:
        u = np.array(self.term.prox(np.array(v, float), step), float)
        if u.shape != np.shape(v):
            name = type(self.term).__name__
            raise ValueError(f"{name}.prox returned shape {u.shape}; expected {np.shape(v)}.")
        return u

    def manifold(self, u: Array) -> Manifold:
        manifold: Manifold = self.term.manifold(u)
        return manifold

    def geometry(self, v: Array, step: float) -> Geometry:
        geometry: Geometry = self.term.geometry(v, step)
        return geometry

    def lacks(self) -> list[str]:
        needed = {"geometry": "(v, step)", "manifold": "(u)"}
        return [
            f"{type(self.term).__name__}.{method}{arguments}"
            for method, arguments in needed.items()
            if not hasattr(self.term, method)
        ]


def as_term(slot: str, term: object) -> Term:
    if isinstance(term, Term):
        return term
    if isinstance(term, type):
        raise TypeError(f"{slot} is the class {term.__name__}; call it to make a term.")
    if not all(callable(getattr(term, method, None)) for method in ("value", "prox")):
        raise TypeError(
            f"{slot} must be a term with value(x) and prox(v, step), such as L1, "
            f"not {type(term).__name__}."
        )
    return OwnTerm(term)


def resolution(v: Array) -> float:
    return RESOLUTION * float(np.abs(v).max())


def slack(ratios: Array) -> float:
    """The margin of dual variables that must stay below their bounds, given as shares of them."""
    return max(1 - float(ratios.max(initial=0)), 0.0)


def support(mask: NDArray[np.bool_]) -> Manifold:
    return int(np.count_nonzero(mask)), mask.tobytes()


def unit_vectors(mask: NDArray[np.bool_]) -> Array:
    (columns,) = mask.nonzero()
    rows = np.zeros((columns.size, mask.size))
    rows[np.arange(columns.size), columns] = 1
    return rows
