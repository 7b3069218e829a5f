#pragma once

#include <utility>

#include <multistage/workflow/detail/values/value.hpp>

namespace multistage::workflow {

/// The cases of a study: each is the study with one value of every swept key written into it.
///
/// A map of keys gives every combination of their values. A list of maps, all with the same keys,
/// gives the cases of each in turn.
class Sweep {
 public:
  /// With no `section` there is one case. The section must outlive this.
  explicit Sweep(const std::optional<Value>& section);

  std::size_t cases() const { return cases_; }
  /// Every index, starting with the cases that change one key of a map's first case. A bad value
  /// shows in those, however many combinations there are.
  std::vector<std::size_t> checking_order() const;

  /// Writes case `index` into `study`, the last key varying fastest, and gives what it wrote.
  std::vector<std::pair<std::string, double>> apply(std::size_t index, Node& study) const;

 private:
  struct Axis {
    Value entry;
    std::vector<Value> values;
  };

  struct Grid {
    std::vector<Axis> axes;
    std::size_t cases = 1;
  };

  Grid read_grid(const Value& map) const;

  std::map<std::size_t, Grid> grids_;  ///< By the index of their first case.
  std::size_t cases_ = 0;
};

}  // namespace multistage::workflow
