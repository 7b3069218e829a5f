# Compare means
model: {family: normal, sd: 10}
unknown: [sd]
control: {mean: 50}
sides: 1
hypotheses:
  - {name: no effect, mean: 50, error: 2.5%}
  - {name: effect, mean: 55, error: 20%}
policies:
  - {name: optimal, max_stages: 2}
  - {name: fixed, label: one t test}
