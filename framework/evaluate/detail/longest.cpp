#include <algorithm>
#include <map>

#include <multistage/core/context.hpp>
#include <multistage/evaluate/detail/longest.hpp>

namespace multistage {

std::optional<Longest> longest_run(const TestPolicy& policy, Count first_stage) {
  // Of the runs that differ only in a count that the policy ignores, the longest stands for all.
  const PolicyTraits traits = policy.traits();
  std::map<std::pair<Count, Count>, Longest> open;
  const auto lengthen = [](Longest& longest, const Longest& run) {
    longest = {std::max(longest.observations, run.observations),
               std::max(longest.stages, run.stages)};
  };
  const auto reach = [&](const Longest& run) {
    lengthen(open[{traits.uses_stages ? run.stages : 0,
                   traits.uses_observations ? run.observations : 0}],
             run);
  };
  Longest longest;
  for (reach({first_stage, 1}); !open.empty();) {
    throw_if_cancelled();
    const Longest run = open.extract(open.begin()).mapped();
    lengthen(longest, run);
    const Schedule* const schedule = policy.schedule(run.stages, run.observations);
    if (schedule == nullptr) return std::nullopt;
    for (const Action& action : schedule->actions()) {
      if (!action.stops()) reach({run.observations + action.size, run.stages + 1});
    }
  }
  return longest;
}

}  // namespace multistage
