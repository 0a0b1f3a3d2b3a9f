# The words of the audit. Its numbers and verdicts are computed, in report.py.
#
# nature:  theorem (the default), observation, reading (more than the paper says), or value.
# measure: what the worst case is the largest of.
# repair:  the corrected or weaker statement, which is tested beside the first.
# fault:   what a failure is, if the repair holds wherever the claim fails.

lemma 3.1:
  claim: One relaxed FDR step is averaged, with α = 2β_V·λ/(4β_V − γ)
  where: Lemma 3.1
  test: For 60 pairs of points, at γ and λ drawn from their ranges, ‖Ta − Tb‖² + (1 − α)/α·‖(I − T)a − (I − T)b‖² ≤ ‖a − b‖².
  measure: left side over right
lemma 4.5:
  claim: The linearisation is averaged, and ρ(M − M^∞) < 1
  where: Lemma 4.5
  test: As dense matrices, ‖M − (1 − α)I‖ ≤ α and every eigenvalue of M − M^∞ has modulus below 1.
  measure: ‖M − (1 − α)I‖/α
theorem 3.2:
  claim: Non-stationary, relaxed FDR converges to a minimiser
  where: Theorem 3.2
  test: Under Case 2 and a changing λ_k, once the residual is below 2e-9, x_k is within 1e-5 of the minimiser and Σ‖z_k − z_{k−1}‖² is within the bound that averagedness gives from z₀ and z* alone.
  measure: error in x
remark 3.3:
  claim: Convergence survives summable errors
  where: Remark 3.3(i)
  test: The test of Theorem 3.2, with an error of length 0.1/k² added to the k-th prox.
  measure: error in x
lemma 3.4 (i):
  claim: The Bregman divergence is non-negative
  where: Lemma 3.4(i)
  test: (3.4), by subtracting values, is at least −1e-10·Φ(x*) at 500 iterates and at 100 points around x*.
  measure: −min D/Φ(x*)
(3.5) constant:
  claim: The energy inequality, at a constant step
  where: Lemma 3.4(ii), (3.5)
  test: (3.5) holds to 1e-10·φ₀ at each of 500 steps, with γ drawn from ]0.1β, 1.99β[.
  measure: excess over φ₀
(3.5) schedules:
  claim: The energy inequality, under the four schedules
  where: Lemma 3.4(ii), (3.5)
  nature: reading
  test: (3.5) holds to 1e-10·φ₀ at each of 500 steps, under each of Cases 1 to 4, with ξ's factor read as |γ − β_V|/(2γβ_V) for the limit step γ; our transcription of the text may have lost bars on these γ, so this is not counted against the paper.
  measure: excess over φ₀
  repair: ξ_{k+1} with the current step γ_k in place of γ, as in (A.11), which leaves Theorem 3.6 intact
  fault: ξ must use the current step, or bounds on it
theorem 3.6 best:
  claim: The best iterate's divergence is o(1/k)
  where: Theorem 3.6
  test: A finite run cannot show o(1/k); tested is k·min D(u_i) ≤ C at every k and ≤ 1e-6·C at the last, with the proof's C = φ₀ + Σξ_k bounded from z₀ and z* alone.
  measure: largest k·min D/C
theorem 3.6 ergodic:
  claim: The mean iterate's divergence is O(1/k)
  where: Theorem 3.6
  test: k·D(ū_k) ≤ C at every k, with the same C.
  measure: largest k·D(ū_k)/C
corollary 3.8:
  claim: Forward–Backward's objective error is o(1/k), up to γ = 1.99β
  where: Corollary 3.8
  test: At γ = β and 1.99β the error never rises, and k times it is ≤ C at every k and ≤ 1e-6·C at the last.
  measure: largest k·error/C
theorem 4.1:
  claim: FDR identifies the manifold in finitely many steps
  where: Theorem 4.1(i)
  test: Where (4.2) holds, u_k stays on x*'s manifold from some k on, after which the residual still falls 100-fold.
  measure: identification index
corollary 4.10:
  claim: TOS identifies both manifolds in finitely many steps
  where: Corollary 4.10
  test: Where (4.16) holds, u_k and x_k stay on their manifolds from some k on, after which the residual still falls 100-fold.
  measure: identification index
exact:
  claim: The linearisation is exact for a polyhedral R and a quadratic F
  where: Theorem 4.4, Corollaries 4.6(ii) and 4.13
  test: For ℓ₁, ℓ∞ and TV, past identification and within 1e-4 of z*, (4.9) holds to 1e-12·‖z*‖ at every step.
  measure: remainder over ‖z*‖
first order:
  claim: Otherwise the linearisation is right to first order
  where: Theorem 4.4, Corollaries 4.6(i) and 4.13
  test: For ℓ₁,₂, the nuclear norm and a logistic loss, the remainder of (4.6) over ‖z_k − z*‖ falls at least 10-fold while the distance falls 100-fold.
  measure: late ratio over early
4.4 as stated:
  claim: The linearisation needs only the hypotheses that its statement lists
  where: Theorem 4.4
  test: (4.9) holds on a problem that meets (A.1) to (A.5), with no condition on the subgradient.
  measure: remainder over ‖z_k − z*‖
  repair: the statement with (4.2) added, which its proof takes from Theorem 4.1 and which excludes this case
  fault: omitted hypothesis
FDR l1: &fdr
  claim: FDR converges locally at the rate of M, for ℓ₁
  where: Theorem 4.7
  test: From the first K past identification and within 1e-4 of z*, ‖z_k − z*‖ ≤ 2·‖(M − M^∞)^{k−K}‖·‖z_K − z*‖ at 20 values of k down to round-off, for λ = 1, 0.8 or 1.3.
  measure: distance over ‖(M − M^∞)^{k−K}‖·‖z_K − z*‖
FDR group_l1: {<<: *fdr, claim: "FDR converges locally at the rate of M, for ℓ₁,₂"}
FDR linf: {<<: *fdr, claim: "FDR converges locally at the rate of M, for ℓ∞"}
FDR tv: {<<: *fdr, claim: "FDR converges locally at the rate of M, for TV"}
FDR nuclear: {<<: *fdr, claim: "FDR converges locally at the rate of M, for the nuclear norm"}
TOS l1: &tos
  <<: *fdr
  claim: TOS converges locally at the rate of M, for ℓ₁
  where: Corollary 4.14
  test: The test of Theorem 4.7, with the regulariser as R on even seeds and as J on odd ones.
TOS group_l1: {<<: *tos, claim: "TOS converges locally at the rate of M, for ℓ₁,₂"}
TOS linf: {<<: *tos, claim: "TOS converges locally at the rate of M, for ℓ∞"}
TOS tv: {<<: *tos, claim: "TOS converges locally at the rate of M, for TV"}
TOS nuclear: {<<: *tos, claim: "TOS converges locally at the rate of M, for the nuclear norm"}
(4.11):
  claim: The geometric bound with constant 1 holds from some K
  where: Theorem 4.7(ii), (4.11)
  test: At the rate ρ^0.9, (4.11) holds down to round-off from a K within the first 80% of the run after identification.
  measure: K's place in the run
(4.11) from identification:
  claim: The geometric bound holds from the identification index, as Figure 1(b) may suggest
  where: (4.11), Figure 1(b)
  nature: reading
  test: At the rate ρ^0.9, (4.11) holds with K the identification index.
  measure: distance over the bound
  repair: the bound from some later K, which is all that the paper claims
  fault: not claimed by the paper
tight:
  claim: The predicted rate is the observed one
  where: Section 5.3
  nature: observation
  test: Where the limit is non-degenerate and the tail can be fitted, the logarithms of the two rates agree to 1%.
  measure: relative gap of the log-rates
  repair: the same fit applied to the powers of M on the run's own error, which brings in M's other eigenvalues
  fault: other eigenvalues show in a finite run
no better:
  claim: A schedule is locally no better than the constant step
  where: Section 5.3
  nature: observation
  test: While S-FDR goes from 1e-6 to 1e-9, each of Cases 1 to 4 gains at most 1% more decades.
  measure: decades gained over S-FDR's
governed:
  claim: Cases 1 to 3 are governed by |γ_k − γ|
  where: Section 5.3, Remark 4.8(ii)
  nature: observation
  test: At twice the length of the stationary run, ‖z_k − z*‖ is within a factor 2 of |γ_k − γ|·‖v*‖.
  measure: factor between them
case 4:
  claim: Case 4 has the rate of the constant step
  where: Section 5.3
  nature: observation
  test: The logarithms of the two observed rates agree to 1%.
  measure: relative gap of the log-rates
sooner:
  claim: Case 3 identifies sooner than the constant step
  where: Section 5.3
  nature: observation
  test: Its identification index is smaller than that of S-FDR.
  measure: ratio of the indices
alike:
  claim: GFB and TOS perform almost alike on group sparsity + TV
  where: Section 5.4
  nature: observation
  test: Their iteration counts to ‖x_k − x*‖ < 1e-9 are within 10% of each other.
  measure: ratio of the counts
"0.9955":
  claim: ρ = 0.9955 is a usual rate of S-FDR on the constrained LASSO
  where: Section 5.3
  nature: value
  test: The paper gives no sizes, μ or seed, so the number cannot be reproduced; counted as held are our instances whose predicted rate is at most 0.9955.
  measure: predicted rate
figure 2(b): &degenerate
  claim: Figure 2(b)'s TOS run illustrates Corollary 4.14
  where: Section 5.4, Figure 2(b)
  nature: reading
  test: The corollary applies, in that the margin of (4.16) at the run's limit exceeds 1e-8.
  measure: 1 − margin
  repair: the rate of x*'s manifolds matches the observed one to 1% all the same
  fault: unmet hypothesis
figure 2(b) gfb:
  <<: *degenerate
  claim: Figure 2(b)'s GFB run illustrates Theorem 4.7 on the product space
  where: Remark 4.8(iii), Figure 2(b)
  test: The theorem applies, in that the margin of (4.2) at the run's limit exceeds 1e-8.
(4.14):
  claim: (4.14) is the fixed-point operator of TOS
  where: (4.14)
  test: At a random z it equals one step of (4.13).
  measure: largest difference
  repair: I − prox_{γJ} + prox_{γR}(2prox_{γJ} − I − γ∇F∘prox_{γJ})
  fault: misprint
4.1 (ii)(b):
  claim: For a polyhedral R, x_k lies on the manifold
  where: Theorem 4.1(ii)(b)
  test: In the second half of the run, past identification, x_k vanishes off x*'s support to round-off.
  measure: largest entry off the support over ‖z_k − z*‖
  repair: u_k in place of x_k
  fault: misprint
(A.5):
  claim: The example after (A.5) is an admissible relaxation
  where: Section 1.2, after (A.5)
  test: For θ drawn from ]1/2, 1[ and k from 2 to 1000, λ_k > 0 and λ_k(2θ − λ_k) = 1/(2k).
  measure: −min λ_k
  repair: θ² in place of θ under the root
  fault: misprint
