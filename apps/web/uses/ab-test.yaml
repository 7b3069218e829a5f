# A/B test
model: bernoulli
control: {p: 5%}
hypotheses:
  - {name: no lift, p: 5%, error: 5%}
  - {name: lift, p: 5.5%, error: 20%}
policies:
  - {name: optimal, max_stages: 2, multiple_of: 1000}
  - {name: fixed, label: one look}
