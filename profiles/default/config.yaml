cores: all
rerun-incomplete: true  # after a kill, redo the jobs that were running
