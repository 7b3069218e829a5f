#include <algorithm>
#include <cmath>

#include <multistage/core/vector_math.hpp>
#include <multistage/design/chain/kernel.hpp>

namespace multistage {

static_assert(block_width == 1 << 5, "block_of shifts by 5");

ChainKernel::ChainKernel(const Taps& law) { lay_out(law, law.masses, law.masses); }

ChainKernel::ChainKernel(const Taps& first, const Taps& second, double spacing) {
  // Each move is taken from the law that makes it likelier, and so holds it more accurately.
  const auto falling = std::ranges::lower_bound(first.nodes, 0) - first.nodes.begin();
  const auto skipped = std::ranges::lower_bound(second.nodes, 0) - second.nodes.begin();
  Taps taps{{first.nodes.begin(), first.nodes.begin() + falling},
            {first.masses.begin(), first.masses.begin() + falling}};
  taps.nodes.insert(taps.nodes.end(), second.nodes.begin() + skipped, second.nodes.end());
  taps.masses.insert(taps.masses.end(), second.masses.begin() + skipped, second.masses.end());

  const auto count = std::ssize(taps.nodes);
  std::vector<double> roots(count);
  for (Count i = 0; i < count; ++i) roots[i] = -0.5 * spacing * std::abs(taps.nodes[i]);
  exponentiate(roots);
  std::vector<double> under_first = taps.masses;
  std::vector<double> under_second = taps.masses;
  for (Count i = 0; i < count; ++i) {
    const double weight = taps.masses[i] * roots[i];
    (i < falling ? under_second : under_first)[i] = weight * roots[i];
    taps.masses[i] = weight > 1e-300 ? weight : 0;
  }
  // The two laws' quadratures can disagree slightly about how much mass is on each side of 0. Any
  // that is counted twice would be paid for again at every stage.
  const double twice = std::min(sum(under_first), sum(under_second)) - 1;
  if (twice > 1e-12 && falling < count && taps.nodes[falling] == 0 &&
      twice < taps.masses[falling]) {
    for (auto* masses : {&taps.masses, &under_first, &under_second}) (*masses)[falling] -= twice;
  }
  lay_out(taps, under_first, under_second);
}

void ChainKernel::lay_out(const Taps& taps, std::span<const double> under_first,
                          std::span<const double> under_last) {
  first_ = taps.nodes.front();
  const Count range = taps.nodes.back() - first_ + 1;
  const bool dense = 4 * std::ssize(taps.nodes) > 3 * range;
  if (dense) {
    weights_ = taps.dense().values;
  } else {
    weights_ = taps.masses;
    offsets_.assign(taps.nodes.begin(), taps.nodes.end());
  }
  first_mark_ = block_of(first_);
  marks_.resize(block_of(taps.nodes.back()) - first_mark_ + 2);
  for (std::size_t i = 0; i < taps.nodes.size(); ++i) {
    Mark* const mark = &marks_[block_of(taps.nodes[i]) - first_mark_];
    mark[0].above += under_first[i];
    mark[1].below += under_last[i];
    mark[1].tap += 1;
    if (taps.nodes[i] == 0) staying_ = taps.masses[i];
  }
  for (std::size_t m = 1; m < marks_.size(); ++m) {
    marks_[m].below += marks_[m - 1].below;
    marks_[m].tap =
        dense ? std::min<Count>(range, (first_mark_ + static_cast<Count>(m)) * block_width - first_)
              : marks_[m].tap + marks_[m - 1].tap;
    marks_.rbegin()[m].above += marks_.rbegin()[m - 1].above;
  }
}

ChainKernel::Part ChainKernel::part(Count from, Count to) const {
  const auto mark = [&](Count offset) -> const Mark& {
    return marks_[std::clamp<Count>(block_of(offset) - first_mark_, 0, std::ssize(marks_) - 1)];
  };
  const Mark& low = mark(from);
  const Mark& high = mark(to);
  return {std::span(weights_).subspan(low.tap, high.tap - low.tap),
          first_ + static_cast<Count>(low.tap),
          offsets_.empty() ? nullptr : offsets_.data() + low.tap, low.below, high.above};
}

SizeCache<ChainKernel>::Builder ChainKernel::builder(const Walk& walk, const Grid& grid) {
  std::vector<std::shared_ptr<GridLaw>> laws;
  for (const Hypothesis& hypothesis : walk.problem().hypotheses) {
    laws.push_back(make_grid_law(walk, hypothesis.parameters, grid));
  }
  return [laws, spacing = grid.spacing](Count size) {
    if (laws.size() == 1) return ChainKernel(laws[0]->of(size));
    return ChainKernel(laws[0]->of(size), laws[1]->of(size), spacing);
  };
}

}  // namespace multistage
