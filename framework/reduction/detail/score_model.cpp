#include <algorithm>
#include <cmath>
#include <numbers>

#include <multistage/asymptotic/normal.hpp>
#include <multistage/reduction/detail/log_rank.hpp>
#include <multistage/reduction/detail/score_model.hpp>
#include <multistage/sdk/plugin.h>

namespace multistage {
namespace {

double standard_normal(RandomStream& random) {
  return asymptotic::upper_normal_quantile(multistage_uniform(random.next()));
}

}  // namespace

const Schema& UnitNormal::schema() const {
  static const Schema schema{{.name = "drift", .example_null = {0}, .example_alternative = {0.5}}};
  return schema;
}

void UnitNormal::log_density(const Parameters& parameters, std::span<const double> values,
                             std::span<double> out) const {
  sum_log_density(parameters, 1, values, out);
}

void UnitNormal::sum_log_density(const Parameters& parameters, Count size,
                                 std::span<const double> sums, std::span<double> out) const {
  const double mean = drift(parameters) * size;
  const double peak = -std::log(2 * std::numbers::pi * size) / 2;
  for (std::size_t i = 0; i < out.size(); ++i)
    out[i] = peak - (sums[i] - mean) * (sums[i] - mean) / (2 * size);
}

void UnitNormal::sample(const Parameters& parameters, RandomStream& random,
                        std::span<double> out) const {
  const double mean = drift(parameters);
  for (double& value : out) value = mean + standard_normal(random);
}

void UnitNormal::sample_sums(const Parameters& parameters, std::span<const double> sizes,
                             RandomStream& random, std::span<double> out) const {
  const double mean = drift(parameters);
  for (std::size_t i = 0; i < out.size(); ++i)
    out[i] = mean * sizes[i] + std::sqrt(sizes[i]) * standard_normal(random);
}

void UnitNormal::log_ratio(const Parameters& numerator, const Parameters& denominator,
                           std::span<const double> values, std::span<double> out) const {
  const double upper = drift(numerator);
  const double lower = drift(denominator);
  for (std::size_t i = 0; i < out.size(); ++i)
    out[i] = (upper - lower) * (values[i] - (upper + lower) / 2);
}

std::optional<Moments> UnitNormal::log_ratio_moments(const Parameters& truth,
                                                     const Parameters& rival) const {
  const double shift = drift(truth) - drift(rival);
  return Moments{shift * shift / 2, shift * shift};
}

ScoreModel::ScoreModel(Arms arms) : arms_(std::move(arms)), schema_(arms_.family->schema()) {
  if (arms_.has_control()) {
    ParameterSpec control = schema_[arms_.compared];
    control.name.insert(0, "control_");
    control.example_alternative = control.example_null;
    schema_.push_back(std::move(control));
  }
  test_ = arms_.is_time_to_event() ? log_rank_test(arms_)
                                   : choose_stage_test(arms_, family_.emplace(arms_));
}

std::optional<Parameters> ScoreModel::mirror_image(const Parameters& null,
                                                   const Parameters& point) const {
  const double wanted = -drift(point);
  if (wanted == 0) return point;
  const ParameterScale scale = arms_.scale();
  const double centre = scale.place_of(null[arms_.compared]);
  const double distance = centre - scale.place_of(point[arms_.compared]);
  Parameters image = point;
  const auto is_short = [&](double times) {
    image[arms_.compared] = scale.value_at(centre + times * distance);
    return drift(image) / wanted < 1;
  };
  // Further out than this, a rate is so near an end that the opposite effect means little.
  Interval times{0, 3};
  if (is_short(times.to)) {
    if (!arms_.has_control() || !arms_.is_no_effect(arms_.null_effect())) return image;
    image = point;
    std::swap(image[arms_.compared], image.back());
    return image;
  }
  while (times.to - times.from > 1e-13) {
    const double middle = (times.from + times.to) / 2;
    (is_short(middle) ? times.from : times.to) = middle;
  }
  // To 10 digits of the change, so that the image of 4 about 0 is -4.
  double& value = image[arms_.compared];
  const double unit =
      std::pow(10.0, 10 - std::floor(std::log10(std::abs(value - null[arms_.compared]))));
  value = std::round(value * unit) / unit;
  return image;
}

Count ScoreModel::least_size() const {
  const double needed = arms_.nuisance.unknown ? test_->least_size() : 1;
  return round_up(static_cast<Count>(needed), arms_.block());
}

double ScoreModel::effect_per_drift() const {
  const ParameterScale scale = arms_.effect_scale();
  return (scale.place_of(arms_.effect_of(arms_.alternative)) -
          scale.place_of(arms_.null_effect())) /
         drift(arms_.alternative);
}

Problem treated_arm(Problem problem) {
  const ScoreModel* model = score_model(problem);
  if (model == nullptr) return problem;
  for (Hypothesis& hypothesis : problem.hypotheses)
    hypothesis.parameters.resize(model->arms().family->schema().size());
  problem.minimize_at.clear();
  problem.sides = 1;
  problem.model = std::shared_ptr(model->arms().family);
  return problem;
}

Problem by_drift(Problem problem) {
  static const auto unit_normal = std::make_shared<const UnitNormal>();
  for (Hypothesis& hypothesis : problem.hypotheses)
    hypothesis.parameters = {score_model(problem)->drift(hypothesis.parameters)};
  problem.minimize_at.clear();
  problem.model = unit_normal;
  return problem;
}

}  // namespace multistage
