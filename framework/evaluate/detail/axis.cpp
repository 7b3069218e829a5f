#include <cmath>

#include <multistage/evaluate/detail/axis.hpp>

namespace multistage {

Transition::Transition(Weights law) : Weights(std::move(law)) {
  const Count groups = (size() + stride - 1) / stride;
  before.resize(groups + 1);
  from.resize(groups + 1);
  for (Count i = 0; i < size(); ++i) from[i / stride] += values[i];
  for (Count group = 0; group < groups; ++group) before[group + 1] = before[group] + from[group];
  for (Count group = groups - 1; group >= 0; --group) from[group] += from[group + 1];
}

Transitions::Transitions(const Walk& walk, const Parameters& truth, const Axis& axis, double cutoff,
                         Count typical_size)
    : walk_(walk), axis_(axis), cutoff_(cutoff) {
  if (axis.is_exact()) {
    lattice_law_.emplace(walk, truth, cutoff);
  } else {
    grid_law_ = make_grid_law(walk, truth, {axis.step, cutoff, typical_size});
  }
}

Weights Transitions::compute(Count size) {
  if (!axis_.is_exact()) return grid_law_->of(size).dense();
  return axis_.kind == Axis::Kind::lattice ? *lattice_law_->of(size) : on_common_grid(size);
}

const std::shared_ptr<const Transition>& Transitions::of(Count size) {
  return known_.of(size, [&] { return Transition(compute(size)); });
}

Weights Transitions::on_common_grid(Count size) {
  const Count parts = walk_.lattice()->parts;
  const Count drift = std::llround(walk_.lattice()->drift / axis_.step);
  const auto law = lattice_law_->of(size);
  Weights moves{law->first * parts + drift * size,
                std::vector<double>((law->size() - 1) * parts + 1)};
  for (Count i = 0; i < law->size(); ++i) moves.values[i * parts] = law->values[i];
  return moves;
}

Count share_out(const Weights& row, double from, double to, std::vector<double>& shares) {
  const Count first = std::clamp(static_cast<Count>(std::floor(from)), row.first, row.end());
  const Count end = std::clamp(static_cast<Count>(std::ceil(to)) + 1, first, row.end());
  shares.assign(row.values.begin() + (first - row.first), row.values.begin() + (end - row.first));
  for (Count cell = first; cell < end; ++cell) {
    shares[cell - first] *= triangle_share(from - cell, to - cell);
    if (cell == first + 1) cell = std::max(cell, end - 3);  // The cells between are whole.
  }
  return first;
}

}  // namespace multistage
