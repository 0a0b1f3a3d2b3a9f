from fdr_study import storage, sweeps
from fdr_study.config.settings import Sweep
from fdr_study.job import log, started

with started(globals()) as job:
    plan = job.params.plan
    sweep = Sweep(**plan["sweep"])
    batch = sweeps.batches(len(sweep), sweep.batch)[int(job.wildcards.batch)]
    storage.write_json(job.output[0], sweeps.evaluate(sweep, plan["run"], plan["problems"], batch))
    log.warning(f"cells {batch.start + 1} to {batch.stop} of {len(sweep)} are done")
