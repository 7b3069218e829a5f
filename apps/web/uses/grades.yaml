# Grade into classes
model: bernoulli
hypotheses:
  - {name: economy, p: 30%, penalty: 2000}
  - {name: standard, p: 50%, penalty: 2000}
  - {name: premium, p: 70%, penalty: 2000}
costs: {observation: 1, stage: 10}
policies:
  - {name: optimal, multiple_of: 10}
  - {name: fixed, label: single sample}
