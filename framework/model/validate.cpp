#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include <multistage/core/error.hpp>
#include <multistage/model/increment.hpp>
#include <multistage/model/problem.hpp>
#include <multistage/model/sides.hpp>
#include <multistage/model/statistic.hpp>

namespace multistage {
namespace {

/// With more information than this in one observation, it errs less often than 1 in 1e100.
constexpr double max_information = 1000;

void require(bool holds, const std::string& key, double value, const std::string& expected) {
  if (!holds) throw InputError(fmt::format("{} is {}, but must be {}", key, value, expected), key);
}

void require_positive(const std::string& key, double value) {
  require(value > 0 && std::isfinite(value), key, value, "a finite number above 0");
}

std::string key_of(std::size_t hypothesis) { return fmt::format("hypotheses[{}]", hypothesis); }

void check_count(const Problem& problem) {
  const std::size_t count = problem.hypotheses.size();
  const auto refuse = [&](const std::string& rule) {
    throw InputError(
        fmt::format("hypotheses has {} {}, but {}", count, count == 1 ? "entry" : "entries", rule),
        "hypotheses");
  };
  if (problem.goal == Goal::cross && count != 1) refuse("the goal 'cross' takes exactly one");
  if (problem.goal == Goal::power_one && count != 2) refuse("'power-one' takes exactly two");
  if (problem.goal == Goal::decide && (count < 2 || count > max_hypotheses)) {
    refuse(fmt::format("a test decides between 2 to {}", max_hypotheses));
  }
}

void check_hypothesis(const Problem& problem, std::size_t index) {
  const Hypothesis& hypothesis = problem.hypotheses[index];
  const std::string key = key_of(index);
  check_parameters(problem.model->schema(), hypothesis.parameters, key);
  require(hypothesis.prior >= 1e-12 && hypothesis.prior <= 1, key + ".prior", hypothesis.prior,
          "from 1e-12 to 1");
  require_positive(key + ".penalty", hypothesis.penalty);
  const bool can_err = problem.goal == Goal::decide || index == 1;
  if (hypothesis.error_target && !can_err) {
    throw InputError(key + ".error is given, but " +
                         (problem.goal == Goal::cross
                              ? "a crossing makes no errors; remove it"
                              : "a power-one test never rejects its first hypothesis; give the "
                                "second one the 'error', the largest chance of stopping under it"),
                     key + ".error");
  }
  const bool first_has_target = problem.hypotheses.front().error_target.has_value();
  if (problem.goal == Goal::decide && hypothesis.error_target.has_value() != first_has_target) {
    throw InputError(key +
                         " and hypotheses[0] differ in having an 'error'; give every hypothesis "
                         "an error target, or none",
                     key);
  }
  if (const auto target = hypothesis.error_target) {
    require(*target >= 1e-100 && *target < 1, key + ".error", *target,
            "below 1 and at least 1e-100 (5% is 0.05)");
    return;
  }
  const double scale = std::log(hypothesis.penalty) - std::log(problem.costs.of(1));
  require(problem.goal == Goal::cross || std::abs(scale) <= max_evidence, key + ".penalty",
          hypothesis.penalty,
          fmt::format("within a factor exp({}) of the cost of a stage of one", max_evidence));
}

void check_pair(const Problem& problem, std::size_t truth, std::size_t rival) {
  const ObservationModel& model = *problem.model;
  const Parameters& first = problem.hypotheses[std::min(truth, rival)].parameters;
  const Parameters& second = problem.hypotheses[std::max(truth, rival)].parameters;
  const auto refuse = [&](const std::string& reason) {
    const std::string key = key_of(std::max(truth, rival));
    throw InputError(
        fmt::format("{} ({}) and {} ({}) {}", key, describe(model.schema(), second),
                    key_of(std::min(truth, rival)), describe(model.schema(), first), reason),
        key);
  };
  if (first == second) refuse("are identical, so no data can tell them apart; change one of them");
  const char* const settled =
      "could be told apart for certain by one observation, so there is no test to design; bring "
      "them closer, so that every value is possible under both";
  if (model.support(first) != model.support(second)) refuse(settled);
  const Moments moments = increment_moments(problem, truth, rival);
  if (!(moments.mean < max_information) || !std::isfinite(moments.variance)) refuse(settled);
  // For close hypotheses, half the variance is the information without the rounding error.
  const double information = moments.variance < 1e-10 ? moments.variance / 2 : moments.mean;
  const double observations = evidence_needed(problem) / information;
  if (!(observations > 0 && observations <= max_expected_observations)) {
    refuse(
        fmt::format("are so close that a test would take about {:.2g} observations, and the "
                    "limit is {:.0e}; move them apart",
                    std::abs(observations), max_expected_observations));
  }
}

void check_crossing(const Problem& problem) {
  require_positive("goal.boundary", problem.boundary);
  const Moments moments = increment_moments(problem, 0, 0);
  const std::string subject = fmt::format(
      "hypotheses[0] ({})", describe(problem.model->schema(), problem.hypotheses[0].parameters));
  if (!std::isfinite(moments.variance)) {
    throw InputError(subject +
                         " has no finite variance, so the crossing cannot be planned; use a "
                         "family with lighter tails",
                     "hypotheses[0]");
  }
  if (!(moments.mean > 1e-9 * std::sqrt(moments.variance))) {
    throw InputError(subject +
                         " has no positive drift: its mean must be above 0, or the sum is "
                         "not expected to reach the boundary in any finite time",
                     "hypotheses[0]");
  }
  const double observations =
      problem.boundary / moments.mean + moments.variance / (moments.mean * moments.mean);
  if (observations > max_expected_observations) {
    throw InputError(fmt::format("goal.boundary is {}, which can take {:.2g} observations to "
                                 "cross, and the limit is {:.0e}; lower it, or raise the mean",
                                 problem.boundary, observations, max_expected_observations),
                     "goal.boundary");
  }
}

void check_losses(const Problem& problem, std::size_t index) {
  const Hypothesis& hypothesis = problem.hypotheses[index];
  if (hypothesis.losses.empty()) return;
  const std::vector<double>& losses = hypothesis.losses;
  const auto is_loss = [](double loss) { return loss >= 0; };
  if (problem.goal == Goal::decide && problem.sides == 1 && !hypothesis.error_target &&
      losses.size() == problem.hypotheses.size() && std::ranges::all_of(losses, is_loss) &&
      losses[index] == 0 && std::ranges::max(losses) == hypothesis.penalty)
    return;
  const std::string key = key_of(index) + ".penalty";
  throw InputError(key +
                       " must have a loss of 0 or more for each hypothesis: 0 for its own, and the "
                       "greatest as its penalty",
                   key);
}

void check_sides(const Problem& problem) {
  require(problem.sides == 2, "sides", problem.sides, "1 or 2");
  const auto refuse = [](const std::string& why) {
    throw InputError("sides is 2, but " + why, "sides");
  };
  if (problem.goal != Goal::decide || problem.hypotheses.size() != 2)
    refuse(
        "that needs two hypotheses and the goal 'decide'; remove it, and list a hypothesis for "
        "each side");
  const Problem three = both_sides(problem);
  try {
    validate(three);
  } catch (const InputError&) {
    refuse(
        fmt::format("the mirror image of the second hypothesis, {}, cannot be tested; move the "
                    "second nearer to the first, or "
                    "remove 'sides' and list three hypotheses",
                    describe(problem.model->schema(), three.hypotheses[2].parameters)));
  }
  if (!Statistic(three).exists())
    refuse(fmt::format(
        "that needs the hypotheses to differ in the one parameter of an exponential family, and "
        "these {} "
        "hypotheses do not; remove it, list three hypotheses, and use 'fixed' or 'constant'",
        problem.model->name()));
}

void check_minimize_at(const Problem& problem) {
  for (std::size_t i = 0; i < problem.minimize_at.size(); ++i) {
    const std::string key = fmt::format("minimize_at[{}]", i);
    check_parameters(problem.model->schema(), problem.minimize_at[i].parameters, key);
    require_positive(key + ".weight", problem.minimize_at[i].weight);
  }
}

}  // namespace

void validate(const Problem& problem) {
  if (!problem.model) throw InputError("the problem has no model; name a family", "model");
  check_count(problem);
  require(problem.costs.observation >= 1e-290 && problem.costs.observation <= 1e250,
          "costs.observation", problem.costs.observation, "above 0 (from 1e-290 to 1e250)");
  require(problem.costs.stage >= 0 && problem.costs.stage <= 1e12 * problem.costs.observation,
          "costs.stage", problem.costs.stage, "from 0 to 1e12 times the cost of an observation");
  double priors = 0;
  for (std::size_t i = 0; i < problem.hypotheses.size(); ++i) {
    check_hypothesis(problem, i);
    check_losses(problem, i);
    priors += problem.hypotheses[i].prior;
  }
  if (std::abs(priors - 1) > 1e-9) {
    throw InputError(fmt::format("the priors sum to {}, but must sum to 1", priors), "hypotheses");
  }
  check_minimize_at(problem);
  if (problem.goal == Goal::cross) check_crossing(problem);
  for (std::size_t truth = 0; truth < problem.hypotheses.size(); ++truth) {
    for (std::size_t rival = 0; rival < problem.hypotheses.size(); ++rival) {
      if (truth != rival) check_pair(problem, truth, rival);
    }
  }
  if (problem.sides != 1) check_sides(problem);
}

}  // namespace multistage
