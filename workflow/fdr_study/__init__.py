"""The study around the `fdr` package: settings, problems, sweeps, plots and the audit."""
