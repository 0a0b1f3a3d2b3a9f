from fdr_study import storage, tables
from fdr_study.job import Job, measures_of
from fdr_study.runs import MEASURES


def main(job: Job) -> None:
    rows = [row | measures_of(f"results/runs/{row['run']}") for row in job.params["runs"]]
    columns = ["run", "problem", "method", "step", "relaxation", *MEASURES, "status"]
    storage.write_csv(job.output["table"], tables.tidy(rows, columns))
