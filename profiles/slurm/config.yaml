# snakemake --profile profiles/slurm, with the "slurm" extra installed.
# Add your site's settings with --default-resources slurm_account=... slurm_partition=...
executor: slurm
jobs: 50
latency-wait: 60  # for shared file systems
show-failed-logs: true  # a node's terminal is not ours
