#include <algorithm>
#include <cmath>
#include <numeric>

#include <multistage/reduction/detail/count_outcomes.hpp>

namespace multistage {
namespace {

void turn_round(Weights& law) {
  std::ranges::reverse(law.values);
  law.first = 1 - law.end();
}

Problem one_arm(const ScoreModel& model) {
  const Arms& arms = model.arms();
  return {arms.family,
          {{.parameters = arms.arm_at(arms.null, arms.null[arms.compared])},
           {.parameters = arms.arm_at(arms.null, arms.alternative[arms.compared])}}};
}

}  // namespace

CountOutcomes::CountOutcomes(const Problem& problem)
    : model_(*score_model(problem)), walk_(one_arm(model_)) {}

Interval CountOutcomes::spreads(const Parameters& truth, Count size) const {
  const Arms& arms = model_.arms();
  const auto [least, greatest] = std::minmax(
      {std::sqrt(model_.family().at(truth[arms.compared]).variance * arms.treated_in(size)),
       std::sqrt(model_.family().at(truth.back()).variance * arms.controls_in(size))});
  return {least, greatest};
}

Weights CountOutcomes::law_of(const Parameters& arm, Count size, double cutoff) {
  const Statistic::Line line = *walk_.statistic().on_sum();
  if (model_.arms().family->has_sum_law()) {
    const auto [mean, variance] = walk_.moments(arm);
    return mass_of_sum(*model_.arms().family, arm, size,
                       {(mean - line.drift) / line.slope, variance / (line.slope * line.slope)},
                       cutoff);
  }
  if (convolved_.size() > 8) convolved_.clear();
  Weights law = *convolved_.try_emplace(arm, walk_, arm, 1e-16).first->second.of(size);
  law.trim(cutoff);
  if (line.slope < 0) turn_round(law);
  return law;
}

CountOutcomes::Stage CountOutcomes::stage(const Parameters& truth, Count size, double cutoff) {
  throw_if_cancelled();
  const Arms& arms = model_.arms();
  Stage stage;
  stage.owner_ = this;
  stage.cutoff_ = cutoff;
  stage.sizes_ = {{arms.treated_in(size)}, {arms.controls_in(size)}};
  stage.direction_ = walk_.statistic().on_sum()->slope > 0 ? 1 : -1;
  stage.treated_ =
      law_of(arms.arm_at(truth, truth[arms.compared]), std::llround(arms.treated_in(size)), cutoff);
  stage.controls_ =
      law_of(arms.arm_at(truth, truth.back()), std::llround(arms.controls_in(size)), cutoff);
  if (stage.direction_ < 0) turn_round(stage.treated_);
  const std::vector<double>& masses = stage.treated_.values;
  stage.treated_from_.resize(masses.size() + 1);
  std::partial_sum(masses.rbegin(), masses.rend(), stage.treated_from_.rbegin() + 1);

  constexpr std::size_t max_rows = 100'000;
  if (rows_known_ > max_rows) {
    known_z_.clear();
    rows_known_ = 0;
  }
  auto& rows = known_z_[size];
  rows_known_ -= rows.size();
  for (Count count = stage.controls_.first; count < stage.controls_.end(); ++count)
    stage.rows_.push_back(&rows[count]);
  rows_known_ += rows.size();
  return stage;
}

double CountOutcomes::Stage::find_z(Weights& row, Count treated, Count controls) const {
  if (row.values.empty() || treated < row.first || treated >= row.end()) {
    constexpr Count room = 8;
    Weights wider{row.values.empty() ? treated - room : std::min(row.first, treated - room)};
    wider.values.assign(
        (row.values.empty() ? treated + room : std::max(row.end(), treated + room)) - wider.first,
        NAN);
    if (!row.values.empty()) std::ranges::copy(row.values, &wider[row.first]);
    row = std::move(wider);
  }
  StageData data = sizes_;
  data.treated.mean = direction_ * treated / data.treated.size;
  data.control.mean = controls / data.control.size;
  ++owner_->tests_;
  return row[treated] = owner_->model_.z(data);
}

std::vector<Atom> CountOutcomes::Stage::atoms() const {
  std::vector<Atom> atoms;
  for (Count controls = controls_.first; controls < controls_.end(); ++controls) {
    for (Count treated = treated_.first; treated < treated_.end(); ++treated) {
      const double mass = controls_[controls] * treated_[treated];
      if (mass > cutoff_)
        atoms.push_back({z_at(*rows_[controls - controls_.first], treated, controls), mass});
    }
  }
  return atoms;
}

double CountOutcomes::Stage::tail(double z) const {
  double total = 0;
  Count least = treated_.first + treated_.size() / 2;  // That reaches z.
  for (Count controls = controls_.first; controls < controls_.end(); ++controls) {
    Weights& row = *rows_[controls - controls_.first];
    while (least > treated_.first && z_at(row, least - 1, controls) >= z) --least;
    while (least < treated_.end() && z_at(row, least, controls) < z) ++least;
    total += controls_[controls] * treated_from_[least - treated_.first];
  }
  return total;
}

}  // namespace multistage
