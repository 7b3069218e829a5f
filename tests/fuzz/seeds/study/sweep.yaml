model: bernoulli
hypotheses:
  - &first {name: bad, p: 0.4, prior: 1/2, penalty: 20_000}
  - <<: *first
    name: "good"
    p: 60%
costs: {observation: 1, ratio: 5}
policies:
  - {name: optimal, max_stages: 3, multiple_of: 5, label: 'three looks'}
  - {name: bartroff, sampler: plus, stages: 2, z: 0.5, restart: true}
  - {name: constant, size: best}
evaluate_at: [{p: 0.5}]
curve: {from: 0.3, to: 0.7, points: 5}
simulation: {replications: 1e6, seed: 1}
sweep: {costs.ratio: [5, 10], "hypotheses[1].p": [0.6, 0.7]}
