#include <algorithm>
#include <cmath>

#include <multistage/core/detail/vector_math.hpp>
#include <multistage/design/detail/policy_iteration/kernel.hpp>

namespace multistage {

static_assert(block_width == 1 << 5, "block_of shifts by 5");

TransitionKernel::TransitionKernel(const SparseLaw& law) { lay_out(law, law.masses, law.masses); }

TransitionKernel::TransitionKernel(const SparseLaw& first, const SparseLaw& second,
                                   double spacing) {
  // Each move is taken from the law that makes it likelier, and so holds it more accurately.
  const auto falling = std::ranges::lower_bound(first.nodes, 0) - first.nodes.begin();
  const auto skipped = std::ranges::lower_bound(second.nodes, 0) - second.nodes.begin();
  SparseLaw terms{{first.nodes.begin(), first.nodes.begin() + falling},
                  {first.masses.begin(), first.masses.begin() + falling}};
  terms.nodes.insert(terms.nodes.end(), second.nodes.begin() + skipped, second.nodes.end());
  terms.masses.insert(terms.masses.end(), second.masses.begin() + skipped, second.masses.end());

  const auto count = std::ssize(terms.nodes);
  std::vector<double> roots(count);
  for (Count i = 0; i < count; ++i) roots[i] = -0.5 * spacing * std::abs(terms.nodes[i]);
  exponentiate(roots);
  std::vector<double> under_first = terms.masses;
  std::vector<double> under_second = terms.masses;
  for (Count i = 0; i < count; ++i) {
    const double weight = terms.masses[i] * roots[i];
    (i < falling ? under_second : under_first)[i] = weight * roots[i];
    terms.masses[i] = weight > 1e-300 ? weight : 0;
  }
  // The two laws' quadratures can disagree slightly about how much mass is on each side of 0. Any
  // that is counted twice would be paid for again at every stage.
  const double twice = std::min(sum(under_first), sum(under_second)) - 1;
  if (twice > 1e-12 && falling < count && terms.nodes[falling] == 0 &&
      twice < terms.masses[falling]) {
    for (auto* masses : {&terms.masses, &under_first, &under_second}) (*masses)[falling] -= twice;
  }
  lay_out(terms, under_first, under_second);
}

void TransitionKernel::lay_out(const SparseLaw& terms, std::span<const double> under_first,
                               std::span<const double> under_last) {
  first_ = terms.nodes.front();
  const Count range = terms.nodes.back() - first_ + 1;
  const bool dense = 4 * std::ssize(terms.nodes) > 3 * range;
  if (dense) {
    weights_ = terms.dense().values;
  } else {
    weights_ = terms.masses;
    offsets_.assign(terms.nodes.begin(), terms.nodes.end());
  }
  first_mark_ = block_of(first_);
  marks_.resize(block_of(terms.nodes.back()) - first_mark_ + 2);
  for (std::size_t i = 0; i < terms.nodes.size(); ++i) {
    Mark* const mark = &marks_[block_of(terms.nodes[i]) - first_mark_];
    mark[0].above += under_first[i];
    mark[1].below += under_last[i];
    mark[1].term += 1;
    if (terms.nodes[i] == 0) staying_ = terms.masses[i];
  }
  for (std::size_t m = 1; m < marks_.size(); ++m) {
    marks_[m].below += marks_[m - 1].below;
    marks_[m].term =
        dense ? std::min<Count>(range, (first_mark_ + static_cast<Count>(m)) * block_width - first_)
              : marks_[m].term + marks_[m - 1].term;
    marks_.rbegin()[m].above += marks_.rbegin()[m - 1].above;
  }
}

TransitionKernel::Part TransitionKernel::part(Count from, Count to) const {
  const auto mark = [&](Count offset) -> const Mark& {
    return marks_[std::clamp<Count>(block_of(offset) - first_mark_, 0, std::ssize(marks_) - 1)];
  };
  const Mark& low = mark(from);
  const Mark& high = mark(to);
  return {std::span(weights_).subspan(low.term, high.term - low.term),
          first_ + static_cast<Count>(low.term),
          offsets_.empty() ? nullptr : offsets_.data() + low.term, low.below, high.above};
}

SharedSizeCache<TransitionKernel>::Builder TransitionKernel::builder(const Walk& walk,
                                                                     const Grid& grid) {
  std::vector<std::shared_ptr<GridLaw>> laws;
  for (const Hypothesis& hypothesis : walk.problem().hypotheses) {
    laws.push_back(make_grid_law(walk, hypothesis.parameters, grid));
  }
  return [laws, spacing = grid.spacing](Count size) {
    if (laws.size() == 1) return TransitionKernel(laws[0]->of(size));
    return TransitionKernel(laws[0]->of(size), laws[1]->of(size), spacing);
  };
}

}  // namespace multistage
