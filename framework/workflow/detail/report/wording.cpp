#include <fmt/format.h>
#include <fmt/ranges.h>

#include <multistage/model/detail/goal.hpp>
#include <multistage/model/sides.hpp>
#include <multistage/workflow/detail/report/digits.hpp>
#include <multistage/workflow/detail/report/nuisance.hpp>
#include <multistage/workflow/detail/report/wording.hpp>
#include <multistage/workflow/detail/values/distributions.hpp>

namespace multistage::workflow {

std::string as_sentence(std::string words) {
  if (words.front() >= 'a' && words.front() <= 'z') words.front() += 'A' - 'a';
  return words + '.';
}

std::string listed(const std::vector<std::string>& items) {
  if (items.size() < 2) return items.empty() ? "" : items.front();
  return fmt::format("{} and {}", fmt::join(items.begin(), items.end() - 1, ", "), items.back());
}

namespace {

/// As "mtbf 30000" where that is much shorter than the rate.
std::string describe_distribution(const Schema& schema, const Parameters& parameters) {
  std::string usual = describe(schema, parameters);
  if (!takes_mtbf(schema)) return usual;
  const std::string inverse = "mtbf " + plain(1 / parameters[0], 12);
  return inverse.size() + 8 < usual.size() ? inverse : usual;
}

}  // namespace

std::string describe_problem(const Problem& problem) {
  std::vector<std::string> named;
  for (const Hypothesis& hypothesis : problem.hypotheses) {
    named.push_back(
        fmt::format("{} ({})", hypothesis.name,
                    describe_distribution(problem.model->schema(), hypothesis.parameters)));
  }
  const std::string family = problem.model->name() + describe_arms(problem);
  if (problem.goal == Goal::cross) {
    return fmt::format("{}: sample {} until the sum reaches {}", family, named[0],
                       plain(problem.boundary, 10));
  }
  if (problem.sides == 2) {
    return fmt::format("{}: {} against {} or its mirror image ({})", family, named[0], named[1],
                       describe_distribution(problem.model->schema(),
                                             mirrored(problem, problem.hypotheses[1].parameters)));
  }
  if (named.size() > 2) return fmt::format("{}: choose among {}", family, listed(named));
  return fmt::format("{}: {}{} against {}", family,
                     problem.goal == Goal::power_one ? "power-one test of " : "", named[0],
                     named[1]);
}

std::string describe_costs(const Problem& problem) {
  const Costs& costs = problem.costs;
  std::string text =
      fmt::format("An observation costs {} and a stage {}.", plain(costs.observation),
                  costs.stage > 0 ? plain(costs.stage) : "nothing");
  if (problem.goal == Goal::cross || !problem.prices_errors) return text;
  std::vector<std::string> parts;
  const bool targets = problem.has_error_targets();
  if (targets && problem.goal == Goal::power_one) {
    return fmt::format("{} The chance of ever stopping under {} may be {}.", text,
                       problem.hypotheses[1].name, plain(*problem.hypotheses[1].error_target));
  }
  for (std::size_t i = first_with_error(problem); i < problem.hypotheses.size(); ++i) {
    const Hypothesis& hypothesis = problem.hypotheses[i];
    std::vector<std::string> losses;
    for (std::size_t j = 0; j < hypothesis.losses.size(); ++j) {
      if (j != i)
        losses.push_back(
            fmt::format("{} as {}", plain(hypothesis.losses[j]), problem.hypotheses[j].name));
    }
    parts.push_back(!losses.empty()
                        ? fmt::format("{} for {}", fmt::join(losses, " or "), hypothesis.name)
                        : fmt::format("{} for {}",
                                      plain(hypothesis.error_target.value_or(hypothesis.penalty)),
                                      hypothesis.name));
  }
  return fmt::format("{} {} {}.", text,
                     targets ? "The chance of wrong rejection may be" : "Wrong rejection costs",
                     listed(parts));
}

std::string objective_name(const Problem& problem) {
  return problem.has_error_targets() || !problem.prices_errors || problem.goal == Goal::cross
             ? "cost"
             : "risk";
}

}  // namespace multistage::workflow
