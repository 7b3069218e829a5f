model: poisson
hypotheses: {rate: 2}
goal: {name: cross, boundary: 40}
costs: {stage: 5, ratio: 5}
