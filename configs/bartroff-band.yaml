# yaml-language-server: $schema=../docs/study.schema.json
#
# Theorem 4.1 of Bartroff (2007) inside the second critical band: as d falls, d/c stays at the
# geometric mean of kappa_1 h_1(a + 1) and kappa_2 h_2(a + 1). docs/paper.md reads the results.
model: bernoulli
hypotheses:
  - {name: H0, p: 0.4}
  - {name: H1, p: 0.6}
costs: {stage: 4.539992976e-5, ratio: 47.83}
policies:
  - optimal
  - {name: bartroff, sampler: o, stages: 2}
  - closed-form
  - {name: constant, size: best}
sweep:
  - {costs.stage: 4.539992976e-5, costs.ratio: 47.83}      # log(1/d) = 10
  - {costs.stage: 2.061153622e-9, costs.ratio: 63.04}      # log(1/d) = 20
  - {costs.stage: 1.928749848e-22, costs.ratio: 90.82}     # log(1/d) = 50
  - {costs.stage: 3.720075976e-44, costs.ratio: 119.6}     # log(1/d) = 100
  - {costs.stage: 1.383896527e-87, costs.ratio: 157.3}     # log(1/d) = 200
  - {costs.stage: 7.124576407e-218, costs.ratio: 225.5}    # log(1/d) = 500
