#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <multistage/design/design.hpp>
#include <multistage/simulate/simulate.hpp>

namespace multistage::app {

/// One entry of `policies`.
struct PolicyEntry {
  std::string name;   ///< "optimal", "sprt", ...
  std::string label;  ///< Unique in the study: the user's, or made from the name and options.
  PolicyOptions options;
  std::string place;  ///< "trial.yaml:9:5", to put before an error that designing it raises.
};

/// A range of one parameter, along which operating characteristics are wanted.
struct Curve {
  std::string parameter;
  std::vector<double> values;
  std::vector<Parameters> points;  ///< The whole distribution at each of `values`.
};

/// One point of the sweep: a valid problem, and policies to which it raises no objection.
struct Case {
  std::vector<std::pair<std::string, double>> swept;  ///< Dotted path and value, in file order.
  Problem problem;
  std::vector<PolicyEntry> policies;
  std::vector<Parameters> evaluate_at;
  std::optional<Curve> curve;
  std::optional<SimulationOptions> simulation;
};

struct Study {
  std::string source;  ///< The file's name, as the user gave it.
  std::string text;    ///< Its content, in UTF-8.
  std::vector<Case> cases;
  std::vector<std::string> notes;  ///< For the user: a default policy left out, and why.
};

}  // namespace multistage::app
