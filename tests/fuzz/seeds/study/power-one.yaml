model: categorical
hypotheses:
  - probabilities: [0.2, 0.3, 0.5]
  - {probabilities: [0.4, 0.4, 0.2], penalty: 1000}
goal: power-one
costs: {observation: 1, stage: 2}
