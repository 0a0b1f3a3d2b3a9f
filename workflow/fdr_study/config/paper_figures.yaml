# The paper's two figures, in the format of config.yaml's `figures`. A figure of the same name
# there replaces one of these.
figure1:
  caption: >-
    FDR on the constrained LASSO (5.1). (a) The running minimum of the Bregman divergence (3.4),
    beside a line of slope 1/k through its largest k·D. (b) The distance to the limit, and the rate
    of Theorem 4.7 from the identification index on. The red lines show slopes and are not bounds.
  panels:
    - {show: bregman, runs: {fdr_short_step: FDR}}
    - {runs: {fdr_short_step: FDR}, predicted: fdr_short_step}
figure2:
  caption: >-
    (a) Stationary FDR and the four schedules of Section 5.3 on the constrained LASSO. The grey
    bands are the levels |γ_k − γ|·‖v*‖. (b) TOS and GFB on group sparsity + total variation. Where
    the panel says that the limit is degenerate, condition (4.16) fails: there is no identification
    index, and the red line starts where the fit of the observed rate starts.
  panels:
    - runs:
        s_fdr: S-FDR
        ns_fdr_1: NS-FDR 1
        ns_fdr_2: NS-FDR 2
        ns_fdr_3: NS-FDR 3
        ns_fdr_4: NS-FDR 4
    - {runs: {tos: TOS, gfb: GFB}, predicted: tos}
