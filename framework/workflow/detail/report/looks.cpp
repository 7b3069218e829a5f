#include <cmath>

#include <fmt/format.h>

#include <multistage/asymptotic/normal.hpp>
#include <multistage/model/detail/walk.hpp>
#include <multistage/policy/fixed_looks.hpp>
#include <multistage/reduction/reduction.hpp>
#include <multistage/workflow/detail/report/digits.hpp>
#include <multistage/workflow/detail/report/looks.hpp>
#include <multistage/workflow/detail/report/nuisance.hpp>

namespace multistage::workflow {
namespace {

Table table_of_looks(const LookSheet& sheet) {
  Table table;
  for (const Look& look : sheet.looks) {
    table.start_row();
    table.set("", "look", std::to_string(table.rows.size()));
    table.set("size", "so far", std::to_string(look.observations));
  }
  return table;
}

/// To a ten-thousandth of `spread`; as a whole number if that is 0.
std::string to_digits(double value, double spread) {
  const int decimals =
      spread > 0 ? static_cast<int>(std::clamp(std::ceil(3.5 - std::log10(spread)), 0.0, 300.0))
                 : 0;
  return fmt::format("{:.{}f}", value, decimals);
}

}  // namespace

std::optional<LookSheet> look_sheet(const Design& design) {
  if (dynamic_cast<const FixedLooks*>(design.policy.get()) == nullptr) return std::nullopt;
  return look_sheet(design.problem,
                    whole_decision_table(design.problem, *design.policy, SIZE_MAX)->rows);
}

LookSheet look_sheet(const Problem& problem, const std::vector<DecisionTable::Row>& rows) {
  Problem one_sided = problem;
  one_sided.sides = 1;
  const Walk walk(one_sided);
  const Moments null = walk.moments(one_sided.hypotheses[0].parameters);
  const auto& on_sum = walk.statistic().on_sum();
  const Statistic::Line line = on_sum.value_or(Statistic::Line{});
  LookSheet sheet{!on_sum          ? DecisionTable::Scale::log_ratio
                  : walk.lattice() ? DecisionTable::Scale::count
                                   : DecisionTable::Scale::sum,
                  line.slope > 0, std::sqrt(null.variance) / std::abs(line.slope)};

  for (const DecisionTable::Row& row : rows) {
    const Count n = row.observations;
    Look& look = sheet.looks.emplace_back(Look{n});
    const auto set = [&](Look::Which which, const DecisionTable::Entry& entry, bool outer_end) {
      // Far finer than any bound is known, but a bound that the user typed comes back as it was.
      const double digits = std::pow(
          10.0,
          std::clamp(std::floor(7 - std::log10(sheet.step_sd * std::sqrt(n))), -290.0, 290.0));
      const double edge = outer_end == sheet.rises ? entry.to : entry.from;
      const double value = sheet.scale == DecisionTable::Scale::count
                               ? edge
                               : std::round(edge * digits) / digits + 0.0;
      if (std::isfinite(value))
        look.bounds[which] = {value, (line.slope * value + (line.drift - null.mean) * n) /
                                         std::sqrt(null.variance * n)};
    };
    for (const DecisionTable::Entry& entry : row.entries) {
      if (!entry.action.stops()) continue;
      const bool is_outermost =
          &entry == (sheet.rises ? &row.entries.back() : &row.entries.front());
      const bool is_two_sided = problem.sides == 2;
      if (entry.action.decision == 0) {
        set(Look::futility, entry, true);
        if (is_two_sided) set(Look::mirrored_futility, entry, false);
      } else {
        set(is_outermost ? Look::efficacy : Look::mirrored_efficacy, entry, !is_outermost);
      }
    }
  }
  return sheet;
}

double nominal_p(const Problem& problem, double z) {
  return problem.sides == 2 ? 2 * asymptotic::normal_cdf(-std::abs(z)) : asymptotic::normal_cdf(-z);
}

Estimate accepted_by(const OperatingCharacteristics& under, std::size_t look,
                     std::size_t decision) {
  Estimate total;
  for (std::size_t i = 0; i <= look; ++i) {
    total.value += under.accept_at_look[i][decision].value;
    total.error += under.accept_at_look[i][decision].error;
  }
  return total;
}

Estimate stopped_at(const OperatingCharacteristics& under, std::size_t look) {
  const std::vector<Estimate>& accept = under.accept_at_look[look];
  return {accept[0].value + accept[1].value, accept[0].error + accept[1].error};
}

Table bounds_table(const Design& design, const LookSheet& sheet) {
  Table table = table_of_looks(sheet);
  const Problem& problem = design.problem;
  for (const Look::Which which :
       {Look::futility, Look::mirrored_futility, Look::efficacy, Look::mirrored_efficacy}) {
    const bool is_efficacy = which == Look::efficacy || which == Look::mirrored_efficacy;
    const bool is_mirrored = which >= Look::mirrored_efficacy;
    // A two-sided test that stops early only to reject needs no column for the null.
    const auto has_it = [&](const Look& look) { return look.bounds[which].has_value(); };
    if (std::none_of(sheet.looks.begin(),
                     sheet.looks.end() - (problem.sides == 2 && !is_efficacy ? 1 : 0), has_it))
      continue;
    const std::string group = "accept " + problem.hypotheses[is_efficacy ? 1 : 0].name +
                              (is_mirrored ? ", other side" : "");
    const bool is_lower_end = (is_efficacy != is_mirrored) == sheet.rises;
    const char* const relation = is_lower_end ? ">=" : "<=";
    Table part;
    for (const Look& look : sheet.looks) {
      part.start_row();
      const auto& bound = look.bounds[which];
      const auto set = [&](const std::string& heading, const auto& text) {
        part.set(group, heading, bound ? text() : "-");
      };
      const double spread = sheet.scale == DecisionTable::Scale::count
                                ? 0
                                : sheet.step_sd * std::sqrt(look.observations);
      if (is_reduced(problem)) {
        set("effect near",
            [&] { return plain(effect_at_z(problem, bound->z, look.observations), 3); });
      } else {
        set(fmt::format("{} {}",
                        sheet.scale == DecisionTable::Scale::log_ratio ? "log ratio" : "sum",
                        relation),
            [&] { return to_digits(bound->value, spread); });
        if (sheet.scale == DecisionTable::Scale::sum)
          set("mean", [&] {
            return to_digits(bound->value / look.observations, spread / look.observations);
          });
      }
      set(is_reduced(problem) ? fmt::format("z {}", relation) : "z",
          [&] { return fmt::format("{:.4f}", std::round(bound->z * 1e4) / 1e4 + 0.0); });
      set("nominal p", [&] { return plain(nominal_p(problem, bound->z), 4); });
    }
    table.columns.insert(table.columns.end(), part.columns.begin(), part.columns.end());
    for (std::size_t i = 0; i < part.rows.size(); ++i)
      table.rows[i].insert(table.rows[i].end(), part.rows[i].begin(), part.rows[i].end());
  }
  return table;
}

Table spending_table(const Design& design, const LookSheet& sheet) {
  const auto& under = design.performance.hypotheses;
  Table table;
  for (std::size_t look = 0; look < std::min(sheet.looks.size(), under[0].accept_at_look.size());
       ++look) {
    table.start_row();
    table.set("", "look", std::to_string(look + 1));
    for (const std::size_t i : {0, 1}) {
      const std::string& name = design.problem.hypotheses[i].name;
      const auto can_err = [&](const Look& each) {
        return i == 0 ? each.bounds[Look::efficacy] || each.bounds[Look::mirrored_efficacy]
                      : each.bounds[Look::futility].has_value();
      };
      const bool has_bound =
          std::any_of(sheet.looks.begin(), sheet.looks.begin() + look + 1, can_err);
      table.set("error spent so far under", name,
                has_bound ? rounded(accepted_by(under[i], look, 1 - i), 4) : "0");
      table.set("chance of stopping here under", name, rounded(stopped_at(under[i], look), 4));
    }
  }
  return table;
}

std::string describe_looks(const Design& design, const LookSheet& sheet) {
  const Problem& problem = design.problem;
  std::string text = fmt::format(
      "At each look, compare the {} of all observations so far with the bounds; if it reaches "
      "none, go on. z is that number "
      "standardised under {}, and is positive towards {}. The nominal p is its {} normal tail{}.",
      sheet.scale == DecisionTable::Scale::log_ratio ? "log-likelihood ratio" : "sum",
      problem.hypotheses[0].name, problem.hypotheses[1].name,
      problem.sides == 2 ? "two-sided" : "one-sided",
      sheet.scale == DecisionTable::Scale::count ? ", which for counts is only an approximation"
                                                 : "");
  if (is_reduced(problem)) {
    text = fmt::format(
        "At each look, compare z with the bounds; if it reaches none, go on. z is positive towards "
        "{}. "
        "Times the square root of the size so far, it is {}. The effect beside each bound is "
        "approximate, and for the planning values.",
        problem.hypotheses[1].name, describe_score(problem));
  }
  const bool simulated = design.performance.method == Method::simulation;
  text += fmt::format(" The expected size is {} under {}, and {} under {}.",
                      rounded(design.performance.hypotheses[0].observations, 4, simulated),
                      problem.hypotheses[0].name,
                      rounded(design.performance.hypotheses[1].observations, 4, simulated),
                      problem.hypotheses[1].name);
  if (problem.sides == 2)
    text += fmt::format(" The last look accepts {} if it does not reject it.",
                        problem.hypotheses[0].name);
  return text;
}

}  // namespace multistage::workflow
