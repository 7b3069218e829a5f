# Does a fan last 30,000 hours on average, or only 15,000? Fans run side by side, and the test is
# looked at after set numbers of failures; those still running add their hours. Each failure waited
# for costs 600, and each look 3000. Both sides take a risk of 10% at most.
#
#   multistage design configs/life-test.yaml -o plan.json
#   multistage next plan.json examples/data/fans.csv --value hours --event failed
model: exponential
hypotheses:
  - {name: good, mtbf: 30000, error: 10%}
  - {name: poor, mtbf: 15000, error: 10%}
costs: {observation: 600, stage: 3000}
policies:
  - {name: optimal, max_stages: 3}
  - fixed
