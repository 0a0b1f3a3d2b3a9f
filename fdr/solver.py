"""The answer, by any shortcut, checked against the whole problem's fixed-point residual."""

import warnings
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike
from tqdm import tqdm

from fdr import checks, working_set
from fdr.acceleration import descend
from fdr.bold_steps import bold_step, safely, venture
from fdr.checks import Array
from fdr.schedules import Parameter, Parameters
from fdr.splittings import Splitting, as_splitting
from fdr.stopping import MAX_ITER, MESSAGES, ConvergenceWarning, Monitor, Status

# Only a schedule's limit is used. This many of its terms are checked all the same, so that `solve`
# does not accept what `iterate` would soon refuse.
_CHECKED = 1000


@dataclass(frozen=True, eq=False)
class Result:
    x: Array = field(repr=False)
    """The output of R's prox (for GFB, the first term's), so zeros and rank are exact."""
    z: Array = field(repr=False)
    """The fixed point, which depends on the step: a warm start for a call with the same `step`."""
    objective: float
    converged: bool
    status: Status
    message: str
    iterations: int
    residual: float
    """‖T(z) − z‖, relative to how far the data can move z in one step. `tol` bounds it."""


def solve(
    splitting: Splitting,
    step: Parameter | None = None,
    relaxation: Parameter = 1.0,
    z0: ArrayLike | None = None,
    tol: float = 1e-10,
    max_iter: int = MAX_ITER,
    progress: bool = False,
) -> Result:
    """Minimise the splitting's objective. Any status but "converged" also gives a warning.

    By default it picks its own step. Of a schedule only the limit is used. The iterates are not the
    paper's: for those, see `iterate`.
    """
    z, max_iter = as_splitting(splitting).start(z0), checks.count("max_iter", max_iter)
    if checks.number("tol", tol) <= 0:
        raise ValueError(f"tol must be positive, not {tol}.")
    bold = step is None and isinstance(relaxation, float | int) and relaxation == 1
    if bold:  # the exact β can cost more than the whole solve; a working set needs only its size
        step, beta = bold_step(splitting, z, 2 if working_set.applies(splitting) else 5)
        relaxation = 1.0
    else:
        step, relaxation = _limits(Parameters(splitting, step, relaxation), max_iter)
        beta = splitting.beta
    monitor = Monitor(splitting, z, step, beta)
    if working_set.applies(splitting):
        rounds = working_set.grow(splitting, z, step, tol * monitor.floor)
        probes = safely(splitting, rounds, step)
    elif bold:
        probes = safely(splitting, venture(splitting, z, step), step)
    else:
        probes = descend(splitting, z, step, relaxation)

    status: Status | None = None
    for k, here in enumerate(tqdm(probes, "solve", leave=False) if progress else probes, 1):
        scale = monitor.scale(here.z)
        converged = here.residual <= tol * scale
        status = monitor.failure(k, here.z, here.x, here.residual, last=converged)
        if status or converged or k == max_iter:
            break
    status = status or ("converged" if converged else "max_iter")
    message = MESSAGES[status].format(k=k)
    if status != "converged":
        warnings.warn(message, ConvergenceWarning, stacklevel=2)
    x = np.atleast_2d(here.u)[0]
    return Result(
        x=x,
        z=here.z,
        objective=np.nan if status == "diverged" else splitting.objective(x),
        converged=status == "converged",
        status=status,
        message=message,
        iterations=k,
        residual=here.residual and (here.residual / scale if scale else np.inf),
    )


def _limits(parameters: Parameters, max_iter: int) -> tuple[float, float]:
    for k in range(0 if parameters.constant else min(max_iter, _CHECKED)):
        parameters(k + 1)
    return parameters.limits(max_iter)
