#pragma once

#include <string_view>

namespace multistage::bench {

/// Prints figures beside their targets as Markdown, each row as soon as it is known.
class Table {
 public:
  /// `baseline` is the speed of `plain_table_1`, in tests a second.
  explicit Table(double baseline);

  double baseline() const { return baseline_; }

  /// The target is for the reference machine, and is scaled to this one by the baseline.
  void time(std::string_view work, double seconds, double target) const;
  static void at_least(std::string_view work, double figure, double target, std::string_view unit);
  static void at_most(std::string_view work, double figure, double target, std::string_view unit);
  /// A figure that has no target.
  static void note(std::string_view work, double figure, std::string_view unit);

 private:
  double baseline_;
};

}  // namespace multistage::bench
