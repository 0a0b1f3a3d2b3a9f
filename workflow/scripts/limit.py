from fdr.limit import find_limit, solution
from fdr_study import storage
from fdr_study.job import log, run_of, started

with started(globals()) as job:
    run, _, data = run_of(job)
    limit = find_limit(run)
    converged = limit.status == "converged"
    (log.info if converged else log.warning)(limit.message)
    storage.write_limit(job.output.limit, limit)
    storage.write_solution(job.output.solution, data, solution(run, limit) if converged else None)
