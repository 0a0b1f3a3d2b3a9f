cores: all
rerun-incomplete: true  # after a kill, redo the jobs that were running
force-use-threads: true  # a `run:` block only hands its job to a worker process
