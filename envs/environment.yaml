# conda env create --file envs/environment.yaml; then run snakemake from the checkout.
name: fdr-splitting
channels: [conda-forge]
dependencies:
  - python=3.12
  - pip
  - pip:
      - -r requirements.lock
