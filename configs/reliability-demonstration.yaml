# Does a pump last 2000 hours on average, as its maker says, or only 1000? Each pump run to failure
# costs 400, and each use of the rig, which holds up to 24, costs 2500. Both sides take a risk of 10%
# at most. An observation is a lifetime in thousands of hours.
model: exponential
hypotheses:
  - {name: as specified, rate: 0.5, error: 0.1}
  - {name: short-lived, rate: 1, error: 0.1}
costs: {observation: 400, stage: 2500}
policies:
  - {name: optimal, max_stage_size: 24}
  - {name: constant, size: best}
  - fixed
