"""What every script of the workflow shares: its log, and how it fails."""

import logging
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from fdr.limit import Run
from fdr_study import runs, storage
from fdr_study.config.settings import RunSettings, parse_problem
from fdr_study.errors import InputError
from fdr_study.problems import Instance

log = logging.getLogger("fdr_study")


@contextmanager
def started(script: dict[str, Any]) -> Iterator[Any]:
    """The `snakemake` object among a script's globals. Warnings and failures reach the terminal."""
    job = script["snakemake"]
    name = " ".join([job.rule, *job.wildcards])
    terminal = logging.StreamHandler()
    terminal.setLevel(logging.WARNING)
    terminal.setFormatter(logging.Formatter(f"{name}: %(message)s"))
    log.addHandler(terminal)
    log.addHandler(logging.FileHandler(job.log[0], "w", encoding="utf-8"))
    log.setLevel(logging.INFO)
    log.propagate = False
    try:
        yield job
    except InputError as error:
        log.error(error)
        sys.exit(1)
    except Exception:
        log.error(traceback.format_exc())
        sys.exit(1)
    log.info(f"{name}: wrote {', '.join(Path(path).name for path in job.output)}")


def run_of(job: Any) -> tuple[Run, float, Instance]:
    """For the three rules that share a run's inputs and params."""
    data = storage.read_instance(job.input.problem)
    settings, problem = RunSettings(**job.params.run), parse_problem(job.params.problem)
    return *runs.prepare(settings, problem, data), data


def measures_of(folder: str | Path) -> dict[str, Any]:
    """What the rules `observe` and `predict` found for a run."""
    halves = (storage.read_json(Path(folder, f"{half}.json")) for half in ("observed", "predicted"))
    return runs.measures(*halves)
