from fdr_study import storage
from fdr_study.config.settings import parse_problem
from fdr_study.job import started

with started(globals()) as job:
    storage.write_instance(job.output[0], parse_problem(job.params.problem).generate())
