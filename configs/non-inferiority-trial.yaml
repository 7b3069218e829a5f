# A non-inferiority trial of a score on which higher is better. The new treatment is expected to be
# as good as the control, and must be shown to be less than 3 points worse. The standard deviation
# is only a guess, so each stage has a t test.
model: {family: normal, sd: 10}
unknown: [sd]
control: {mean: 50}
allocation: 2
hypotheses:
  - {name: inferior, mean: 47, error: 2.5%}
  - {name: not inferior, mean: 50, error: 10%}
policies:
  - {name: optimal, max_stages: 2, minimize_at: [{mean: 50}]}
  - {name: group-sequential, looks: 3, efficacy: obrien-fleming-spending}
  - fixed
