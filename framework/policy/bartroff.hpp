#pragma once

#include <memory>
#include <optional>

#include <multistage/policy/stopping_rule.hpp>

namespace multistage {

struct BartroffOptions {
  enum class Sampler { o, plus };

  Sampler sampler = Sampler::o;
  std::optional<Count> stages;  ///< m; by default m* of (5.1), for each pair.
  std::optional<double> z;      ///< Of the last planned stage, in place of the sampler's own.
  bool restart = false;         ///< Section 4.2: the less informative side starts afresh.
};

/// The tests and samplers of Bartroff (2007), sections 2 to 5, for every goal.
std::shared_ptr<const TestPolicy> make_bartroff(const Problem& problem, const StoppingRule& rule,
                                                const BartroffOptions& options);

/// From a record of kind "bartroff".
std::shared_ptr<const TestPolicy> restore_bartroff(const PolicyRecord& record,
                                                   const Problem& problem);

}  // namespace multistage
