from pathlib import Path

import pandas as pd

from fdr_study.config.settings import Figure
from fdr_study.job import measures_of, started
from fdr_study.plots import convergence

with started(globals()) as job:
    records = {
        trace.parent.name: convergence.Record(pd.read_csv(trace), measures_of(trace.parent))
        for trace in map(Path, job.input.traces)
    }
    convergence.draw(Figure.model_validate_json(job.params.figure), records, list(job.output))
