#pragma once

#include <memory>
#include <optional>

#include <multistage/reduction/detail/stage_test.hpp>

namespace multistage {

/// Normal observations with variance 1, whose mean is the parameter `drift`.
class UnitNormal : public ObservationModel {
 public:
  std::string name() const override { return "score"; }
  std::string description() const override { return "What one observation adds to the score"; }
  const Schema& schema() const override;
  Support support(const Parameters& /*parameters*/) const override { return {}; }
  void log_density(const Parameters& parameters, std::span<const double> values,
                   std::span<double> out) const override;
  void sample(const Parameters& parameters, RandomStream& random,
              std::span<double> out) const override;
  void log_ratio(const Parameters& numerator, const Parameters& denominator,
                 std::span<const double> values, std::span<double> out) const override;
  bool has_sum_law() const override { return true; }
  void sum_log_density(const Parameters& parameters, Count size, std::span<const double> sums,
                       std::span<double> out) const override;
  void sample_sums(const Parameters& parameters, std::span<const double> sizes,
                   RandomStream& random, std::span<double> out) const override;
  std::optional<Moments> log_ratio_moments(const Parameters& truth,
                                           const Parameters& rival) const override;

  virtual double drift(const Parameters& parameters) const { return parameters[0]; }
};

/// The model of a reduced problem: the score's normal law, by the parameters of the real data. The
/// score is positive towards the second hypothesis.
class ScoreModel final : public UnitNormal {
 public:
  explicit ScoreModel(Arms arms);
  ScoreModel(const ScoreModel&) = delete;
  ScoreModel& operator=(const ScoreModel&) = delete;

  std::string name() const override { return arms_.family->name(); }
  std::string description() const override { return arms_.family->description(); }
  const Schema& schema() const override { return schema_; }
  double drift(const Parameters& truth) const override {
    return arms_.sign() * test_->drift(truth);
  }
  /// The truth with the opposite drift: by the treated arm's value if there is one, or else with
  /// the arms' values exchanged.
  std::optional<Parameters> mirror_image(const Parameters& null,
                                         const Parameters& point) const override;

  const Arms& arms() const { return arms_; }
  /// Not for times to events.
  const ExponentialFamily& family() const { return *family_; }
  const StageTest& test() const { return *test_; }

  /// A stage's z against the null.
  double z(const StageData& data) const {
    return arms_.sign() * test_->z(data, arms_.null_effect()) + 0.0;
  }
  /// The least size of a stage that keeps the allocation and has a z at all.
  Count least_size() const;
  /// The change in the effect, on its ParameterScale, for each unit of drift, at the planning
  /// values.
  double effect_per_drift() const;

 private:
  Arms arms_;
  Schema schema_;
  std::optional<ExponentialFamily> family_;
  std::unique_ptr<StageTest> test_;
};

/// Whether the normal scale is all that there is to know, under the planning values.
inline bool has_normal_z(const ScoreModel& model) {
  return model.test().normality() == StageTest::Normality::always ||
         model.test().normality() == StageTest::Normality::asymptotic;
}

/// Null unless the problem `is_reduced`.
inline const ScoreModel* score_model(const Problem& problem) {
  return dynamic_cast<const ScoreModel*>(problem.model.get());
}

/// The problem of the treated arm's real data; the problem itself, unless it is reduced.
Problem treated_arm(Problem problem);

/// A reduced problem with the model UnitNormal. It has the same policies.
Problem by_drift(Problem problem);

}  // namespace multistage
