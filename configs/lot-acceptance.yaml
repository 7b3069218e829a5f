# yaml-language-server: $schema=../docs/study.schema.json
#
# Accept or return a lot of connectors, by pulling some until they break. An observation is 1 if
# the connector is defective. They come in trays of ten, the rig can be booked three times a lot,
# and setting it up costs as much as twenty connectors. examples/data/connectors.csv is one lot.
model: bernoulli
hypotheses:
  - {name: good, p: 2%, error: 5%}   # the supplier's risk: a good lot is returned
  - {name: bad, p: 8%, error: 10%}   # the buyer's risk: a bad lot is kept
costs: {observation: 1, stage: 20}
policies:
  - {name: optimal, max_stages: 3, multiple_of: 10}
  - constant
  - fixed
