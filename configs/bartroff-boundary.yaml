# yaml-language-server: $schema=../docs/study.schema.json
#
# Theorem 4.1 of Bartroff (2007) on the boundary between the first two critical bands: as d falls,
# d/c stays at sqrt(pi/2) kappa_1 h_1(a + 1), so that z* is 0. docs/paper.md reads the results.
model: bernoulli
hypotheses:
  - {name: H0, p: 0.4}
  - {name: H1, p: 0.6}
costs: {stage: 4.539992976e-5, ratio: 69.52}
policies:
  - optimal
  - {name: bartroff, sampler: plus, stages: 1}
  - closed-form
  - {name: constant, size: best}
sweep:
  - {costs.stage: 4.539992976e-5, costs.ratio: 69.52}      # log(1/d) = 10
  - {costs.stage: 2.061153622e-9, costs.ratio: 97.38}      # log(1/d) = 20
  - {costs.stage: 1.928749848e-22, costs.ratio: 153.1}     # log(1/d) = 50
  - {costs.stage: 3.720075976e-44, costs.ratio: 216}       # log(1/d) = 100
  - {costs.stage: 1.383896527e-87, costs.ratio: 305.2}     # log(1/d) = 200
  - {costs.stage: 7.124576407e-218, costs.ratio: 482.3}    # log(1/d) = 500
