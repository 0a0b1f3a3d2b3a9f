from fdr_study import runs, storage
from fdr_study.job import run_of, started

with started(globals()) as job:
    run, unit, _ = run_of(job)
    limit = storage.read_limit(job.input.limit)
    storage.write_json(job.output[0], runs.predicted(run, unit, limit))
