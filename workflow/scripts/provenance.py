from fdr_study import storage
from fdr_study.job import started

with started(globals()) as job:
    storage.write_json(job.output[0], job.params.record)
