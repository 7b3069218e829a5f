# A lot of seed is graded by the share that germinates: 30%, 50% or 70%. A seed costs 1 to test, a
# sowing 10, and a wrong grade 2000. Seeds are sown in trays of ten.
model: bernoulli
hypotheses:
  - {name: reject, p: 0.3, penalty: 2000}
  - {name: standard, p: 0.5, penalty: 2000}
  - {name: premium, p: 0.7, penalty: 2000}
costs: {observation: 1, stage: 10}
policies:
  - {name: optimal, multiple_of: 10}
  - closed-form
  - {name: constant, size: best}
  - fixed
