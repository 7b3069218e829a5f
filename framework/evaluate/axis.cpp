#include <cmath>

#include <multistage/evaluate/axis.hpp>

namespace multistage {

Moves::Moves(const Walk& walk, const Parameters& truth, const Axis& axis, double cutoff,
             Count typical_size)
    : walk_(walk), axis_(axis) {
  if (axis.is_exact()) {
    comb_law_.emplace(walk, truth, cutoff);
  } else {
    grid_law_ = make_grid_law(walk, truth, {axis.step, cutoff, typical_size});
  }
}

std::shared_ptr<const Weights> Moves::of(Count size) {
  if (const auto found = known_.find(size); found != known_.end()) return found->second;
  std::shared_ptr<const Weights> moves;
  if (axis_.kind == Axis::Kind::comb) {
    moves = comb_law_->of(size);
  } else {
    moves = std::make_shared<const Weights>(axis_.is_exact() ? on_common_grid(size)
                                                             : grid_law_->of(size).dense());
  }
  constexpr Count most_stored = 4'000'000;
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
