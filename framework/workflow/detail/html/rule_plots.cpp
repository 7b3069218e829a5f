#include <algorithm>
#include <cmath>
#include <tuple>

#include <fmt/format.h>

#include <multistage/model/detail/goal.hpp>
#include <multistage/model/statistic.hpp>
#include <multistage/workflow/detail/html/evidence_scale.hpp>
#include <multistage/workflow/detail/html/performance_plots.hpp>
#include <multistage/workflow/detail/html/rule_plots.hpp>
#include <multistage/workflow/detail/plan/table_text.hpp>
#include <multistage/workflow/detail/report/digits.hpp>
#include <multistage/workflow/detail/run/history_report.hpp>
#include <multistage/workflow/detail/text/text.hpp>

namespace multistage::workflow {
namespace {

constexpr int region_columns = 96;

DecisionTable::Row row_after_first_stage(const Design& design, Count observations) {
  return decision_row(design.problem, *design.policy, 1, observations,
                      first_action(*design.policy, design.problem.hypotheses.size()).memory);
}

/// The steps of a row's stage sizes between `low` and `high`, broken wherever it stops.
Plot::Line size_line(const Result& result, const DecisionTable::Row& row,
                     const EvidenceScale& scale, double low, double high) {
  Plot::Line line{result.entry.label};
  double last_tip = -infinity;
  for (const auto& entry : row.entries) {
    const double from = std::max(scale.extent(entry).first, low);
    const double to = std::min(scale.extent(entry).second, high);
    if (from >= to) continue;
    if (entry.action.stops()) {
      line.points.push_back({from, NAN});
      continue;
    }
    const double size = entry.action.size;
    const double middle = (from + to) / 2;
    line.points.push_back({from, size});
    if (middle - last_tip >= (high - low) / 250) {
      line.points.push_back({middle, size,
                             fmt::format("{} at {}: take {} more", result.entry.label,
                                         scale.range(entry), entry.action.size)});
      last_tip = middle;
    }
    line.points.push_back({to, size});
  }
  return line;
}

Plot regions_along_observations(const Result& result) {
  const EvidenceScale scale(result.design.problem);
  Count last = 2 * result.performance().first_stage;
  for (const OperatingCharacteristics& characteristics : result.performance().hypotheses) {
    if (const auto& law = characteristics.observation_distribution)
      last = std::max(last, law->quantile(0.99));
  }
  const Count step = (last + region_columns - 1) / region_columns;
  const Count typical = std::max(result.performance().first_stage, last / 4);
  const auto [low, high] = scale.window(row_after_first_stage(result.design, typical));
  Plot plot{
      .caption = fmt::format("For {}, had its first stage ended after that many observations.",
                             quote(result.entry.label)),
      .x = {.label = "observations", .least = 0, .most = last, .whole = true},
      .y = {scale.label(true), low / typical, high / typical},
      .marks = {{1.0 * result.performance().first_stage, "first stage"}}};
  for (Count taken = step; taken < last + step; taken += step) {
    const auto areas = scale.column(row_after_first_stage(result.design, taken), taken - step / 2.0,
                                    taken + step / 2.0, taken);
    plot.areas.insert(plot.areas.end(), areas.begin(), areas.end());
  }
  return plot;
}

/// Where no one number sums up the data: the plane of the first three hypotheses' likelihoods.
Plot regions_of_likelihood(const Result& result) {
  const Problem& problem = result.design.problem;
  const TestPolicy& policy = *result.design.policy;
  const double lead = policy.traits().decisive_lead;
  const double reach = std::isfinite(lead) ? 2.5 * lead : 10;
  const auto axis = [&](std::size_t i) {
    return Axis{fmt::format("log-likelihood of {} less {}", problem.hypotheses[i].name,
                            problem.hypotheses[0].name),
                -reach, reach};
  };
  Plot plot{.caption = fmt::format(
                "For {}, after its first stage{}.", quote(result.entry.label),
                problem.hypotheses.size() > 3 ? ", with the other hypotheses far behind" : ""),
            .x = axis(1),
            .y = axis(2)};
  const Action first = first_action(policy, problem.hypotheses.size());
  const double step = 2 * reach / region_columns;
  std::vector<double> likelihoods(problem.hypotheses.size(), -10 * reach);
  likelihoods[0] = 0;
  for (int column = 0; column < region_columns; ++column) {
    for (int row = 0; row < region_columns; ++row) {
      const double left = column * step - reach;
      const double bottom = row * step - reach;
      likelihoods[1] = left + step / 2;
      likelihoods[2] = bottom + step / 2;
      Plot::Area area =
          area_of(problem, policy.decide({first.size, 1, 0, likelihoods, first.memory}));
      if (row == 0 || plot.areas.back().name != area.name) {
        plot.areas.push_back(
            {left, left + step, bottom, bottom, area.colour, area.name, area.name});
      }
      plot.areas.back().top = bottom + step;
    }
  }
  return plot;
}

}  // namespace

std::optional<Plot> stage_size_plot(const CaseResults& results) {
  const Result& best = results.results[results.recommended];
  const Problem& problem = best.design.problem;
  if (!Statistic(problem).exists()) return std::nullopt;
  const EvidenceScale scale(problem);
  const Count taken = best.performance().first_stage;
  const auto row = row_after_first_stage(best.design, taken);
  const auto [low, high] = scale.window(row);
  Plot plot{
      .kind = "stage-sizes",
      .title = "The next stage, after a first of " + std::to_string(taken),
      .caption = fmt::format("In the shaded regions {} stops.", quote(best.entry.label)),
      .x = {.label = fmt::format("{} after {}", scale.label(false), counted(taken, "observation")),
            .least = low,
            .most = high,
            .whole = scale.scale() == DecisionTable::Scale::count},
      .y = {.label = "observations in the next stage", .least = 0, .whole = true},
      .wide = true};
  for (const auto& entry : row.entries) {
    if (!entry.action.stops()) continue;
    Plot::Area& area = plot.areas.emplace_back(area_of(problem, entry.action));
    std::tie(area.left, area.right) = scale.extent(entry);
    std::swap(area.label, area.name);
    area.tip = fmt::format("{}: {}", scale.range(entry), area.label);
  }
  const auto order = plotting_order(results);
  for (std::size_t k = 0; k < order.size(); ++k) {
    const Result& result = results.results[order[k]];
    if (k > 0 && !result.entry.specification.is_sized_by_evidence) continue;
    plot.lines.push_back(
        size_line(result, row_after_first_stage(result.design, taken), scale, low, high));
    plot.lines.back().style = k;
  }
  if (scale.scale() == DecisionTable::Scale::log_ratio) {
    plot.caption += fmt::format(" The evidence is {}.", describe_scale(problem, scale.scale()));
  }
  if (plot.lines.size() > 1)
    plot.caption += " The other lines show what those policies would do with the same data.";
  return plot;
}

Plot region_plot(const Result& result) {
  Plot plot = Statistic(result.design.problem).exists() ? regions_along_observations(result)
                                                        : regions_of_likelihood(result);
  // Empty areas come first, so that the legend follows the order of the hypotheses.
  const Problem& problem = result.design.problem;
  for (std::size_t i = 0; i < problem.hypotheses.size(); ++i) {
    plot.areas.insert(plot.areas.begin() + i, area_of(problem, Action::accept(i)))->right =
        -infinity;
  }
  plot.kind = "regions";
  plot.title = "Decision regions";
  plot.wide = true;
  return plot;
}

std::optional<Plot> path_plot(const Plan& plan, const History& history) {
  const Problem& problem = plan.problem;
  if (!Statistic(problem).exists()) return std::nullopt;
  const EvidenceScale scale(problem);
  const bool on_sum = scale.scale() != DecisionTable::Scale::log_ratio;
  // A sum of measurements climbs so steeply that its path would hide in the diagonal.
  const bool per_observation =
      scale.scale() == DecisionTable::Scale::sum && has_likelihoods(problem);

  std::vector<DecisionTable::Row> rows;
  Plot::Line path{.name = "the data", .style = 6, .dots = true};
  if (!per_observation) path.points.push_back({0, 0});
  for (const Stage& stage : history.stages) {
    const Count observations = std::max<Count>(1, std::llround(stage.total_observations));
    rows.push_back(row_at_look(plan, stage.number, stage.total_observations, stage.memory,
                               stage.changed_rule));
    const double value = on_sum ? stage.total_sum : stage.position;
    path.points.push_back(
        {stage.total_observations, per_observation ? value / observations : value,
         fmt::format("stage {}: {} {} after {}: {}", stage.number, scale.label(false),
                     plain(value, 8), plain(stage.total_observations, 15),
                     describe_action(problem, {stage.action.size, stage.action.decision}))});
  }
  Plot plot{
      .kind = "path",
      .title = "The test so far",
      .caption =
          "Each bar shows what the plan does with each possible result at the end of a stage.",
      .x = {.label = "observations", .least = 0, .whole = true},
      .y = {.label = scale.label(per_observation),
            .whole = scale.scale() == DecisionTable::Scale::count},
      .lines = {path},
      .wide = true};
  if (!history.action.stops()) {
    const Count end = static_cast<Count>(history.observations) + history.action.size;
    rows.push_back(row_at_look(plan, history.stages_used + 1, end, history.action.memory,
                               history.changed_next_rule));
    plot.marks.push_back({1.0 * end, "next look"});
  }

  const double last = rows.back().observations;
  double half_width = last / 80;
  for (std::size_t i = 1; i < rows.size(); ++i) {
    half_width = std::min(half_width, 0.5 * (rows[i].observations - rows[i - 1].observations));
  }
  double least = infinity;
  double most = -infinity;
  for (const auto& row : rows) {
    const double divisor = per_observation ? row.observations : 1;
    const auto [low, high] = scale.window(row);
    least = std::min(least, low / divisor);
    most = std::max(most, high / divisor);
    const auto areas =
        scale.column(row, row.observations - half_width, row.observations + half_width, divisor);
    plot.areas.insert(plot.areas.end(), areas.begin(), areas.end());
  }
  for (const Plot::Point& point : path.points) {
    least = std::min(least, point.y);
    most = std::max(most, point.y);
  }
  plot.x.most = 1.05 * last;
  plot.y.least = least - (most - least) / 40;
  plot.y.most = most + (most - least) / 40;
  return plot;
}

Plot posterior_plot(const Problem& problem, const History& history) {
  Plot plot{.kind = "posterior",
            .title = "Posterior probabilities",
            .x = {.label = "observations", .least = 0, .whole = true},
            .y = {"probability", 0, 1},
            .wide = true};
  for (std::size_t i = 0; i < problem.hypotheses.size(); ++i) {
    const Hypothesis& hypothesis = problem.hypotheses[i];
    Plot::Line& line =
        plot.lines.emplace_back(Plot::Line{hypothesis.name, i, {}, history.stages.size() < 50});
    const auto add = [&](double observations, double chance) {
      line.points.push_back({observations, chance,
                             fmt::format("{} after {}: {}", hypothesis.name,
                                         plain(observations, 15), plain(chance, 4))});
    };
    add(0, hypothesis.prior);
    for (const Stage& stage : history.stages) add(stage.total_observations, stage.posterior[i]);
  }
  return plot;
}

}  // namespace multistage::workflow
