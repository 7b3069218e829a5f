# Accept a lot
model: bernoulli
hypotheses:
  - {name: good, p: 2%, error: 5%}
  - {name: bad, p: 8%, error: 10%}
costs: {observation: 1, stage: 20}
policies:
  - {name: optimal, max_stages: 3, multiple_of: 10}
  - {name: fixed, label: single sample}
