#include <algorithm>
#include <cmath>
#include <stdexcept>

#include <multistage/reduction/detail/log_rank.hpp>
#include <multistage/sdk/plugin.h>

namespace multistage {
namespace {

/// The treated arm's times. Their unit is not known, so the control's hazard is all but zero, and
/// no time is less likely than another.
class TimeToEvent final : public ObservationModel {
 public:
  std::string name() const override { return "time-to-event"; }
  std::string description() const override {
    return "Two arms' times to an event, by the log-rank test";
  }
  const Schema& schema() const override { return schema_; }
  Support support(const Parameters& /*parameters*/) const override { return {false, 0, infinity}; }

  void log_density(const Parameters& parameters, std::span<const double> values,
                   std::span<double> out) const override {
    const double hazard = parameters[0] * control_hazard;
    for (std::size_t i = 0; i < out.size(); ++i) out[i] = std::log(hazard) - hazard * values[i];
  }

  void sample(const Parameters& parameters, RandomStream& random,
              std::span<double> out) const override {
    for (double& time : out)
      time = -std::log(multistage_uniform(random.next())) / (parameters[0] * control_hazard);
  }

 private:
  static constexpr double control_hazard = 1e-20;
  Schema schema_{{.name = "hazard_ratio",
                  .description = "the treated arm's hazard over the control's",
                  .lower = 0,
                  .example_null = {1},
                  .example_alternative = {0.7}}};
};

class LogRankTest final : public StageTest {
 public:
  explicit LogRankTest(const Arms& arms) : arms_(arms) {}

  std::string name() const override { return "log-rank test"; }
  Normality normality() const override { return Normality::asymptotic; }

  double z(const StageData& /*data*/, double /*effect*/) const override {
    throw std::logic_error("the log-rank test is of all the data so far");
  }
  double drift(const Parameters& truth) const override {
    const double allocation = arms_.nuisance.allocation;
    return std::log(truth[0] / arms_.null[0]) * std::sqrt(allocation) / (1 + allocation);
  }
  ZLaw law(const Parameters& truth, double size) const override {
    return normal_z_law(drift(truth) * std::sqrt(size));
  }

 private:
  const Arms& arms_;
};

}  // namespace

std::shared_ptr<const ObservationModel> time_to_event() {
  static const auto model = std::make_shared<const TimeToEvent>();
  return model;
}

LogRank log_rank(std::vector<Subject> subjects, double hazard_ratio) {
  std::ranges::sort(subjects, std::greater(), &Subject::time);
  LogRank statistic;
  std::array<double, 2> at_risk{};  // Treated, and controls.
  std::array<double, 2> events{};
  for (std::size_t i = 0; i < subjects.size(); ++i) {
    const Subject& subject = subjects[i];
    at_risk[subject.is_control ? 1 : 0] += subject.count;
    if (subject.has_event) events[subject.is_control ? 1 : 0] += subject.count;
    if (i + 1 < subjects.size() && subjects[i + 1].time == subject.time) continue;
    if (events[0] + events[1] > 0)
      statistic.add(events[0], events[0] + events[1], at_risk[0], at_risk[1], hazard_ratio);
    events = {};
  }
  return statistic;
}

std::unique_ptr<StageTest> log_rank_test(const Arms& arms) {
  return std::make_unique<LogRankTest>(arms);
}

}  // namespace multistage
