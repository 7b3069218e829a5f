#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <multistage/asymptotic/risk.hpp>
#include <multistage/workflow/detail/explain/words.hpp>
#include <multistage/workflow/detail/report/digits.hpp>
#include <multistage/workflow/detail/report/wording.hpp>
#include <multistage/workflow/detail/text/spelling.hpp>

namespace multistage::workflow {
namespace {

using Kind = Explanation::Kind;

std::string describe_law(const Increment& increment) {
  if (increment.lattice) {
    return fmt::format("is lattice, with span {} and offset {}, {}", plain(increment.lattice->span),
                       plain(increment.lattice->offset),
                       increment.arithmetic ? "and arithmetic: all its sums share one grid"
                                            : "but not arithmetic: its sums share no grid");
  }
  if (increment.kind == Increment::Kind::discrete_nonlattice) return "is discrete but nonlattice";
  return increment.kind == Increment::Kind::mixed
             ? "has atoms and a density, so it is strongly nonlattice"
             : "has a density, so it is strongly nonlattice";
}

std::string describe_conditions(const PairFacts& pair) {
  std::vector<std::string> held;
  for (const std::string& condition : pair.conditions) {
    held.emplace_back(condition == "mgf"       ? "(2.5), a moment generating function near 0"
                      : condition == "lattice" ? "(2.4), lattice with a fourth moment"
                                               : "(2.3), strongly nonlattice with a fourth moment");
  }
  std::string text =
      held.empty() ? "None of the paper's conditions (2.3) to (2.5) is known to hold, so its "
                     "theorems may not apply."
                   : fmt::format("It meets the paper's condition {}.", fmt::join(held, ", and "));
  for (const std::string& doubt : pair.increment.doubts) {
    text += fmt::format(" Undecided: {}{}", doubt, doubt.ends_with('.') ? "" : ".");
  }
  return text;
}

std::string describe_kind(const Problem& problem, const Explanation& explanation) {
  switch (explanation.kind) {
    case Kind::crossing:
      return "This is the boundary crossing of the paper's section 2.";
    case Kind::power_one:
      return "This is the power-one test of the paper's section 3.";
    case Kind::symmetric:
      return "This is the paper's Case I (section 4.1): the information numbers are equal, and so "
             "are the variances, so one first stage suits both hypotheses.";
    case Kind::asymmetric: {
      const auto& pairs = explanation.pairs;
      const bool first = pairs[0].increment.moments.mean > pairs[1].increment.moments.mean;
      return fmt::format(
          "This is the paper's Case II (section 4.2): the information numbers differ. The first "
          "stage is sized for {}, which shows itself sooner; under {} it is only exploratory, and "
          "z* there is that of (4.3).",
          problem.hypotheses[first ? 0 : 1].name, problem.hypotheses[first ? 1 : 0].name);
    }
    case Kind::unsolved:
      return "This is the case that the paper leaves unsolved: equal information numbers with "
             "unequal variances. The bartroff policy runs the same rule, but no theorem covers it.";
    case Kind::several:
      break;
  }
  return "With more than two hypotheses the paper (section 4) sketches a rule, which the bartroff "
         "policy runs, but proves no theorem and gives no second-order risk.";
}

std::string describe_risk(double risk, const Problem& problem) {
  return fmt::format("{} ({} d)", plain(risk, 5), plain(risk / problem.costs.stage, 5));
}

std::string describe_schedule(const Problem& problem, const PairFacts& pair) {
  std::vector<std::string> distances;
  for (const double distance : pair.forecast->schedule) distances.push_back(plain(distance, 3));
  const std::string against =
      problem.goal == Goal::decide ? " against " + problem.hypotheses[pair.rival].name : "";
  return fmt::format("{} under {}{}", fmt::join(distances, ", "),
                     problem.hypotheses[pair.truth].name, against);
}

}  // namespace

Table pair_table(const Problem& problem, const Explanation& explanation) {
  const bool crossing = problem.goal == Goal::cross;
  Table table{.label_columns = crossing ? 1U : 2U};
  for (const PairFacts& pair : explanation.pairs) {
    table.start_row();
    table.set("", "true", problem.hypotheses[pair.truth].name);
    if (!crossing) table.set("", "against", problem.hypotheses[pair.rival].name);
    table.set("", crossing ? "mean" : "information", plain(pair.increment.moments.mean));
    table.set("", "variance", plain(pair.increment.moments.variance));
    table.set("", "drift mu", plain(pair.drift));
    if (!pair.forecast) continue;
    const Forecast& forecast = *pair.forecast;
    table.set("", "distance a", plain(forecast.distance));
    table.set("", "band", forecast.band ? std::to_string(*forecast.band) : "none");
    table.set("", "m*", std::to_string(forecast.stages));
    table.set("", "z*", plain(forecast.z, 4));
    table.set("", "u(z*)", plain(asymptotic::stage_factor(forecast.stages, forecast.z), 4));
  }
  return table;
}

std::vector<std::string> lattice_paragraphs(const Problem& problem,
                                            const Explanation& explanation) {
  // Pairs of which the same is true share a paragraph.
  std::vector<std::pair<std::string, std::vector<std::string>>> findings;
  for (const PairFacts& pair : explanation.pairs) {
    const std::string text = describe_law(pair.increment) + ". " + describe_conditions(pair);
    auto same = std::find_if(findings.begin(), findings.end(),
                             [&](const auto& finding) { return finding.first == text; });
    if (same == findings.end()) same = findings.insert(same, {text, {}});
    same->second.push_back(fmt::format("{} against {}", problem.hypotheses[pair.truth].name,
                                       problem.hypotheses[pair.rival].name));
  }
  std::vector<std::string> paragraphs;
  for (const auto& [text, pairs] : findings) {
    if (problem.goal == Goal::cross) {
      paragraphs.push_back("An observation " + text);
    } else {
      paragraphs.push_back(fmt::format("For {}, an observation's log-likelihood ratio {}",
                                       findings.size() == 1 ? "each pair" : listed(pairs), text));
    }
  }
  return paragraphs;
}

std::vector<std::string> theory_paragraphs(const Problem& problem, const Explanation& explanation) {
  std::vector<std::string> paragraphs{describe_kind(problem, explanation)};
  if (!explanation.approximate_risk) {
    paragraphs.push_back(
        fmt::format("There is no band, m* or asymptotic risk: {}.", explanation.obstacle));
    return paragraphs;
  }

  std::string risks;
  if (problem.has_error_targets()) risks = "Each error target is taken for the paper's d. ";
  risks +=
      fmt::format("With d/c = {}, section 5 approximates the least {} by {}.",
                  plain(problem.costs.stage / problem.costs.observation), objective_name(problem),
                  describe_risk(*explanation.approximate_risk, problem));
  if (explanation.theorem_risks) {
    risks += fmt::format(
        " Theorem {} gives {} if d/c is taken to lie inside band m*, and {} if on the boundary "
        "with the next.",
        explanation.theorem(), describe_risk(explanation.theorem_risks->inside_band, problem),
        describe_risk(explanation.theorem_risks->on_boundary, problem));
  }
  paragraphs.push_back(risks + " These are limits as the costs go to 0, and can be far off; " +
                       spell_command("study") + " computes the true figures.");

  std::vector<std::string> schedules;
  for (const PairFacts& pair : explanation.pairs) {
    if (pair.forecast && !pair.forecast->schedule.empty()) {
      schedules.push_back(describe_schedule(problem, pair));
    }
  }
  if (!schedules.empty()) {
    paragraphs.push_back(fmt::format(
        "By the schedule of Theorem 2.2, the distances left after the early stages are of the "
        "order of {}.",
        fmt::join(schedules, "; ")));
  }
  return paragraphs;
}

std::string advice_paragraph(const Advice& advice) {
  return fmt::format(
      "Section 5's advice: with {} and a stage cost of {}, the paper's test needs about {} "
      "observations, and plans these numbers of stages. The optimal test mostly takes other "
      "numbers; error targets and max_stages set both outright.",
      advice.unit_penalties ? "penalties of 1" : "the study's other values",
      plain(advice.stage_cost), plain(advice.observations, 3));
}

Table advice_table(const Advice& advice) {
  Table table;
  for (const auto& [stages, ratios] : advice.choices) {
    table.start_row();
    table.set("", "m*", std::to_string(stages));
    table.set("d/c", "from", ratios ? plain(ratios->least, 4) : "never");
    table.set("d/c", "to", ratios ? plain(ratios->most, 4) : "");
    if (!ratios) continue;
    table.set("costs to use", "observation", plain(advice.stage_cost / ratios->middle()));
    table.set("costs to use", "stage", plain(advice.stage_cost));
  }
  return table;
}

}  // namespace multistage::workflow
