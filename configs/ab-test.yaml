# An A/B test. Page A converts about 5% of its visitors, and a rise to 5.5% would pay for page B.
model: bernoulli
control: {p: 5%}
hypotheses:
  - {name: keep A, p: 5%, error: 5%}
  - {name: B wins, p: 5.5%, error: 20%}
policies:
  - {name: optimal, max_stages: 3, multiple_of: 1000}
  - {name: group-sequential, looks: 3, efficacy: obrien-fleming-spending, label: spending}
  - fixed
