from fdr_study import storage, tables
from fdr_study.job import measures_of, started
from fdr_study.runs import MEASURES

with started(globals()) as job:
    rows = [row | measures_of(f"results/runs/{row['run']}") for row in job.params.runs]
    columns = ["run", "problem", "method", "step", "relaxation", *MEASURES, "status"]
    storage.write_csv(job.output[0], tables.tidy(rows, columns))
