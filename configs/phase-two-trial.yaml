# A single-arm phase II trial. A response rate of 20% is not worth pursuing, and 40% is. There is
# one interim look, and as few patients as possible should get a drug that does not work. Simon's
# optimal design for this setting treats 20.58 of them on average, and at most 43.
model: bernoulli
hypotheses:
  - {name: inactive, p: 0.2, error: 0.05}
  - {name: promising, p: 0.4, error: 0.2}
policies:
  - {name: optimal, max_stages: 2, max_total: 43, minimize_at: [{p: 0.2}]}
  - {name: fixed, label: no interim look}
evaluate_at: [{p: 0.3}]
