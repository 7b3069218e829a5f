# A randomised phase II trial. About 50% respond to the standard treatment, and 70% would make the
# new one worth pursuing. As few patients as possible should be enrolled if it is no better. The
# type I error holds whatever the control's true rate is.
model: bernoulli
control: {p: 0.5}
hypotheses:
  - {name: no better, p: 0.5, error: 0.15}
  - {name: better, p: 0.7, error: 0.2}
policies:
  - {name: optimal, max_stages: 2, minimize_at: [{p: 0.5}]}
  - {name: fixed, label: no interim look}
