# Lots of seed are sold in three grades, by the share that germinates. A mistake of two grades costs far
# more than a mistake of one, and selling a lot above its grade costs more than selling it below.
model: bernoulli
hypotheses:
  - {name: premium, p: 0.9, penalty: {standard: 400, feed: 1500}}
  - {name: standard, p: 0.8, penalty: {premium: 1000, feed: 600}}
  - {name: feed, p: 0.65, penalty: {premium: 8000, standard: 2000}}
costs: {observation: 1, stage: 15}
policies:
  - {name: optimal, max_stages: 3, multiple_of: 10}
  - fixed
