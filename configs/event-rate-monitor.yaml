# A service logs 2 faults a day. After a change, has that risen to 3? A day of watching costs 1, and
# each review of the counts 5. A needless rollback costs 2000, and a rise that is missed 8000,
# though one change in five at most is expected to cause one. Reviews fall on whole weeks.
model: poisson
hypotheses:
  - {name: unchanged, rate: 2, prior: 0.8, penalty: 2000}
  - {name: worse, rate: 3, prior: 0.2, penalty: 8000}
costs: {observation: 1, stage: 5}
policies:
  - {name: optimal, multiple_of: 7, label: whole weeks}
  - {name: optimal, label: any day}
  - {name: constant, size: 7, label: every week}
  - fixed
