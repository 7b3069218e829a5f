# Life test
model: exponential
hypotheses:
  - {name: good, mtbf: 30000, error: 10%}
  - {name: poor, mtbf: 15000, error: 10%}
costs: {observation: 600, stage: 3000}
policies:
  - {name: optimal, max_stages: 3}
  - {name: fixed, label: one look}
