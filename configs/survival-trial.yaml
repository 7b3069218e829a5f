# A trial of survival, with the log-rank test. Sizes are numbers of events in both arms together.
model: time-to-event
hypotheses:
  - {name: no benefit, hazard_ratio: 1, error: 2.5%}
  - {name: benefit, hazard_ratio: 0.7, error: 10%}
policies:
  - name: group-sequential
    looks: 3
    efficacy: obrien-fleming-spending
    futility: obrien-fleming-spending
    binding: false
  - {name: optimal, max_stages: 3}
  - fixed
