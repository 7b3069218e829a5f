#pragma once

#include <multistage/plugin/shipped.hpp>
#include <multistage/workflow/workflow.hpp>

namespace multistage::testing {

inline const std::string lots = R"(
model: bernoulli
hypotheses: [{name: good, p: 2%, error: 5%}, {name: bad, p: 8%, error: 10%}]
costs: {observation: 1, stage: 20}
policies: [{name: optimal, max_stages: 3, multiple_of: 10}, fixed]
)";

inline workflow::Study linked_study(const std::string& text,
                                    const workflow::FrontEnd& front_end = {}) {
  return workflow::read_study({text, "standard input"}, shipped_families(), front_end);
}

}  // namespace multistage::testing
