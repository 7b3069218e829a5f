# The problem of Table 1 in Bartroff (2007): is a coin's chance of heads 0.4 or 0.6? An error costs
# 1, a stage exp(-10), and an observation a fifth, a tenth or a twenty-fifth of a stage.
model: bernoulli
hypotheses:
  - {name: H0, p: 0.4}
  - {name: H1, p: 0.6}
costs:
  stage: 4.5399929762484854e-5
  ratio: 5
policies:
  - optimal
  - closed-form
  - bartroff
  - {name: constant, size: best}
  - sprt
  - fixed
simulation: {replications: 100000, seed: 1}
sweep:
  costs.ratio: [5, 10, 25]
