"""The study: what is computed from what. Every number it depends on is in config.yaml."""

import os
import sys
from pathlib import Path

SOURCE = Path(workflow.basedir)
if (SOURCE / "fdr").is_dir():  # a checkout runs its own code, whichever copy is installed
    sys.path[:0] = folders = [str(SOURCE), str(SOURCE / "workflow")]
    inherited = os.environ.get("PYTHONPATH", "").split(os.pathsep)
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, folders + inherited))

from fdr_study import plan, provenance, storage
from fdr_study.plan import code, dump

plan.quote_interpreter()
settings = plan.settings_of(workflow)
RECORD = provenance.provenance(settings, SOURCE)
PROVENANCE = "results/provenance.json"

# Params that make a job run again when the code behind it changes.
DATA_CODE = code("problems.py", "data", "text.py", "storage.py")
RUN_CODE = code("fdr", "problems.py", "methods.py", "runs.py", "job.py", "config/settings.py")


report: "workflow/report/study.rst"


wildcard_constraints:
    problem=plan.one_of(settings.problems),
    run=plan.one_of(settings.runs),
    figure=plan.one_of(settings.figures),
    sweep=plan.one_of(settings.sweeps),
    batch=r"\d+",


include: "workflow/rules/runs.smk"
include: "workflow/rules/sweeps.smk"


# Figures and tables are committed, so a fresh clone would look up to date. Each target therefore
# also asks for the files that they are computed from, which are not.
def paper_figures(wildcards):
    if missing := [name for name in ("figure1", "figure2") if name not in settings.figures]:
        plan.stop(
            f"{missing[0]} needs runs that the config no longer has. The paper's figures need "
            "fdr_short_step, s_fdr, ns_fdr_1 to ns_fdr_4, tos and gfb."
        )
    return expand("figures/figure{n}.{format}", n=(1, 2), format=("pdf", "png"))


rule all:
    default_target: True
    input:
        expand("figures/{name}.{format}", name=settings.figures, format=("pdf", "png")),
        expand("figures/runs/{run}.png", run=settings.runs),
        expand(rules.sweep.output, sweep=settings.sweeps),
        "results/summary.csv",
        PROVENANCE,
        RUN_FILES,
        [batches_of(sweep) for sweep in settings.sweeps],


rule paper:
    input:
        paper_figures,
        "results/summary.csv",
        PROVENANCE,
        RUN_FILES,


rule provenance:
    localrule: True
    output:
        report(PROVENANCE, caption="workflow/report/provenance.rst", category="Config"),
    log:
        "logs/provenance.log",
    params:
        record=RECORD,
    script:
        "workflow/scripts/provenance.py"


onsuccess:  # also when the target was a single file
    storage.write_json(PROVENANCE, RECORD)
