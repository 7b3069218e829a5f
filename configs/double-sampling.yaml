# A receiving department takes 50 parts from a lot. It accepts the lot with no defect, rejects it
# with 3, and otherwise takes 50 more and accepts with at most 3 in all. What would it save at
# just the same risks? A sample costs as much to set up as 10 parts do to inspect.
model: bernoulli
hypotheses:
  - {name: good, p: 1%}
  - {name: bad, p: 6%}
costs: {observation: 1, stage: 10}
policies:
  - {name: optimal, max_stages: 2, errors_of: present}
  - {name: group-sequential, label: best double plan, looks: 2, errors_of: present}
  - name: given
    label: present
    stages:
      - {size: 50, lower: 0, upper: 3}
      - {size: 50, lower: 3, upper: 4}
