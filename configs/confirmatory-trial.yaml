# A confirmatory trial of one arm, with a one-sided type I error of 2.5% and a power of 90% at an effect
# of a fifth of a standard deviation. It has three looks, and its committee may ignore a stop for
# futility. What do the best bounds save over those of O'Brien and Fleming?
model: {family: normal, sd: 10}
hypotheses:
  - {name: no effect, mean: 0, error: 2.5%}
  - {name: effect, mean: 2, error: 10%}
policies:
  - {name: group-sequential, label: best looks, looks: 3, binding: false, max_total: 300}
  - name: group-sequential
    label: O'Brien-Fleming
    looks: 3
    efficacy: obrien-fleming-spending
    futility: obrien-fleming-spending
    binding: false
  - fixed
