# Phase II trial
model: bernoulli
hypotheses:
  - {name: inactive, p: 20%, error: 5%}
  - {name: promising, p: 40%, error: 20%}
policies:
  - {name: optimal, max_stages: 2, minimize_at: [{p: 20%}]}
  - {name: simon, label: Simon's design}
  - {name: fixed, label: no interim look}
