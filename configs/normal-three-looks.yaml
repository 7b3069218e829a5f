# A trial of a mean change, a quarter of a standard deviation against none, with a one-sided level
# of 2.5% and a power of 90%. A single analysis needs 169 subjects. With up to three looks, each
# timed by the data so far, it needs about 107 on average.
model: {family: normal, sd: 1}
hypotheses:
  - {name: no effect, mean: 0, error: 0.025}
  - {name: effect, mean: 0.25, error: 0.1}
policies:
  - {name: optimal, max_stages: 3, label: three looks}
  - {name: optimal, max_stages: 2, label: two looks}
  - {name: fixed, label: one look}
evaluate_at: [{mean: 0.125}]
