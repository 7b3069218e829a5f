#include <cmath>

#include <multistage/evaluate/axis.hpp>

namespace multistage {

Move::Move(Weights law) : Weights(std::move(law)) {
  const Count groups = (size() + stride - 1) / stride;
  before.resize(groups + 1);
  from.resize(groups + 1);
  for (Count i = 0; i < size(); ++i) from[i / stride] += values[i];
  for (Count group = 0; group < groups; ++group) before[group + 1] = before[group] + from[group];
  for (Count group = groups - 1; group >= 0; --group) from[group] += from[group + 1];
}

Moves::Moves(const Walk& walk, const Parameters& truth, const Axis& axis, double cutoff,
             Count typical_size)
    : walk_(walk), axis_(axis), cutoff_(cutoff) {
  if (axis.is_exact()) {
    comb_law_.emplace(walk, truth, cutoff);
  } else {
    grid_law_ = make_grid_law(walk, truth, {axis.step, cutoff, typical_size});
  }
}

Weights Moves::compute(Count size) {
  if (!axis_.is_exact()) return grid_law_->of(size).dense();
  return axis_.kind == Axis::Kind::comb ? *comb_law_->of(size) : on_common_grid(size);
}

const std::shared_ptr<const Move>& Moves::of(Count size) {
  if (const auto found = known_.find(size); found != known_.end()) return found->second;
  auto moves = std::make_shared<const Move>(compute(size));
  constexpr Count most_stored = 2'000'000;
  if ((stored_ += moves->size()) > most_stored) {
    known_.clear();
    stored_ = moves->size();
  }
  return known_[size] = std::move(moves);
}

Weights Moves::on_common_grid(Count size) {
  const Count parts = walk_.comb()->parts;
  const Count drift = std::llround(walk_.comb()->drift / axis_.step);
  const auto law = comb_law_->of(size);
  Weights moves{law->first * parts + drift * size,
                std::vector<double>((law->size() - 1) * parts + 1)};
  for (Count i = 0; i < law->size(); ++i) moves.values[i * parts] = law->values[i];
  return moves;
}

}  // namespace multistage
