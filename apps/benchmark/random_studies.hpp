#pragma once

#include <cstdint>
#include <map>
#include <random>
#include <string>
#include <vector>

namespace multistage::bench {

/// A study of one policy, in parts.
struct RandomStudy {
  std::string family;
  std::vector<std::string> parameters;  ///< Of each hypothesis, such as "p: 0.1".
  /// A distribution between the first two; empty unless the family is an exponential one.
  std::string midpoint;
  std::vector<double> errors;
  std::vector<double> penalties;  ///< If there are any, they replace the error targets.
  double stage_cost = 0;
  std::map<std::string, long> limits;
  std::string minimize_at;

  /// As one line of YAML. The limits and `minimize_at` go to `optimal` alone.
  std::string text(const std::string& policy = "optimal") const;
  /// For `text`: those of `group-sequential` with optimal bounds, the same with classical bounds,
  /// and `simon` that apply. They have the study's number of stages, or 3, and the first has its
  /// `minimize_at`.
  std::vector<std::string> fixed_looks() const;
};

/// Ordinary studies that nobody chose: every shipped family, two to four hypotheses, effects from
/// 0.05 to 1 standard deviation, and rates from 0.1% to 99%. A seed gives the same ones anywhere.
class RandomStudies {
 public:
  explicit RandomStudies(std::uint64_t seed, double least_effect = 0.05)
      : random_(seed), least_effect_(least_effect) {}

  /// With error targets, free stages and no limits. The families take turns.
  RandomStudy hypotheses();
  /// Adds costs, limits and, one time in three, penalties, all in proportion to the size of the
  /// single stage that meets the targets. That stage need not obey the limits.
  RandomStudy complete(RandomStudy study, long single_stage);

  /// A whole study with a control, an unknown standard deviation or times to events: with margins,
  /// allocations, two sides, and each policy that those take.
  std::string with_nuisance();

 private:
  double between(double low, double high);
  double log_between(double low, double high);
  bool happens(double chance) { return between(0, 1) < chance; }
  template <class Value>
  Value one_of(std::initializer_list<Value> values) {
    return values.begin()[random_() % values.size()];
  }
  double rate();
  void categorical(RandomStudy& study, double effect);

  std::mt19937_64 random_;
  double least_effect_;
  std::size_t turn_ = 0;
};

}  // namespace multistage::bench
