#pragma once

#include <utility>

#include "study/value.hpp"

namespace multistage::app {

/// The cases of a study: each is the study with one value of every swept key written into it.
class Sweep {
 public:
  /// With no `section` there is one case. The section must outlive this.
  explicit Sweep(const std::optional<Value>& section);

  std::size_t cases() const { return cases_; }

  /// Writes case `index` into `study`, the last key varying fastest, and gives what it wrote.
  std::vector<std::pair<std::string, double>> apply(std::size_t index, Node& study) const;

 private:
  struct Axis {
    Value entry;
    std::vector<Value> values;
  };

  std::vector<Axis> axes_;
  std::size_t cases_ = 1;
};

}  // namespace multistage::app
