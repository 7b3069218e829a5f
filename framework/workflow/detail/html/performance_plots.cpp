#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include <fmt/format.h>

#include <multistage/model/detail/goal.hpp>
#include <multistage/workflow/detail/compare/naming.hpp>
#include <multistage/workflow/detail/html/performance_plots.hpp>
#include <multistage/workflow/detail/report/comparison.hpp>
#include <multistage/workflow/detail/report/digits.hpp>
#include <multistage/workflow/detail/report/wording.hpp>
#include <multistage/workflow/detail/study/read_study.hpp>
#include <multistage/workflow/detail/text/text.hpp>

namespace multistage::workflow {
namespace {

/// More lines than this cannot be told apart; the tables have them all.
constexpr std::size_t max_lines = 8;

/// Makes an axis logarithmic if its values are positive and span more than `ratio`, and otherwise
/// begins it at 0 if `from_zero`.
void fit(Axis& axis, const Plot& plot, double Plot::Point::*coordinate, double ratio,
         bool from_zero) {
  double least = infinity;
  double most = 0;
  for (const Plot::Line& line : plot.lines) {
    for (const Plot::Point& point : line.points) {
      if (!std::isfinite(point.*coordinate)) continue;
      least = std::min(least, point.*coordinate);
      most = std::max(most, point.*coordinate);
    }
  }
  axis.logarithmic = least > 0 && most > ratio * least;
  if (!axis.logarithmic && from_zero) axis.least = 0;
}

std::vector<Plot::Mark> hypothesis_marks(const Problem& problem, const Curve& curve) {
  const Schema& schema = problem.model->schema();
  std::vector<Plot::Mark> marks;
  const auto [least, most] = std::minmax_element(curve.values.begin(), curve.values.end());
  for (std::size_t i = 0; i < schema.size(); ++i) {
    if (schema[i].name != curve.parameter) continue;
    for (const Hypothesis& hypothesis : problem.hypotheses) {
      const double value = values_of(schema, hypothesis.parameters, i).front();
      if (value >= *least && value <= *most) marks.push_back({value, hypothesis.name});
    }
  }
  return marks;
}

template <class Pick>
Plot::Line curve_line(const Curve& curve, const Result& result, const std::string& name,
                      std::size_t style, const std::string& figure, Pick pick) {
  Plot::Line line{name, style};
  for (std::size_t i = 0; i < curve.values.size(); ++i) {
    const OperatingCharacteristics& characteristics = result.figures.curve[i];
    const Estimate value = pick(characteristics);
    line.points.push_back({curve.values[i], value.value,
                           fmt::format("{} at {} {}: {} {}", result.entry.label, curve.parameter,
                                       plain(curve.values[i]), figure,
                                       rounded(value, 4, result.figures.curve_replications > 0))});
  }
  std::sort(line.points.begin(), line.points.end(),
            [](const auto& a, const auto& b) { return a.x < b.x; });
  return line;
}

std::string simulation_note(const CaseResults& results, const std::vector<std::size_t>& shown) {
  std::vector<std::string> labels;
  for (const std::size_t index : shown) {
    const Result& result = results.results[index];
    if (result.figures.curve_replications > 0) labels.push_back(quote(result.entry.label));
  }
  if (labels.empty()) return "";
  return fmt::format("Simulated{}; standard errors show on hover.",
                     labels.size() == shown.size() ? "" : " for " + listed(labels));
}

Plot::Line cumulative_line(const Distribution& distribution, const std::string& name,
                           std::size_t style, const std::string& unit, Count last) {
  Plot::Line line{name, style, {{0, 0}}};
  double total = 0;
  for (std::size_t i = 0; i < distribution.values.size() && distribution.values[i] <= last; ++i) {
    total += distribution.probabilities[i];
    const double before = line.points.back().y;
    if (total < before + 0.002) continue;  // Too small a step to see.
    const double value = distribution.values[i];
    line.points.push_back({value, before});
    line.points.push_back(
        {value, total,
         fmt::format("under {}: {} take at most {} {}", name,
                     percentage({total, distribution.error}), distribution.values[i], unit)});
  }
  line.points.push_back({1.05 * last, total});
  return line;
}

/// Cases by the value of one swept key.
using Slice = std::map<double, const CaseResults*>;

Plot sweep_plot(const Slice& slice, std::size_t key, const CaseResults& first) {
  const std::string heading = risk_heading(first.setting->problem);
  const std::string objective = objective_name(first.setting->problem);
  const bool one_unit = std::ranges::all_of(slice, [&](const auto& item) {
    return risk_heading(item.second->setting->problem) == heading;
  });
  Plot plot{.kind = "sweep",
            .title = "The " + objective + " along the sweep",
            .x = {first.setting->swept[key].first},
            .y = {one_unit ? heading : objective}};
  for (const std::size_t index : plotting_order(first)) {
    Plot::Line line{first.results[index].entry.label, plot.lines.size(), {}, slice.size() <= 25};
    for (const auto& [value, results] : slice) {
      for (const Result& result : results->results) {
        if (result.entry.label != line.name) continue;
        const Performance& performance = result.performance();
        const Estimate risk =
            one_unit ? in_heading_unit(performance.risk, result.design.problem) : performance.risk;
        line.points.push_back(
            {value, risk.value,
             fmt::format("{} at {}: {} {}", line.name, describe_case(results->setting->swept),
                         plot.y.label,
                         rounded(risk, 6, performance.method == Method::simulation))});
      }
    }
    plot.lines.push_back(std::move(line));
  }
  fit(plot.x, plot, &Plot::Point::x, 20, false);
  fit(plot.y, plot, &Plot::Point::y, 8, true);
  return plot;
}

}  // namespace

std::vector<std::size_t> plotting_order(const CaseResults& results) {
  std::vector<std::size_t> order{results.recommended};
  for (std::size_t i = 0; i < results.results.size() && order.size() < max_lines; ++i) {
    if (i != results.recommended) order.push_back(i);
  }
  return order;
}

std::vector<Plot> curve_plots(const CaseResults& results) {
  if (!results.curve) return {};
  const Curve& curve = *results.curve;
  const Problem& problem = results.setting->problem;
  const auto order = plotting_order(results);
  const auto [least, most] = std::minmax_element(curve.values.begin(), curve.values.end());
  const Plot frame{.x = {"true " + curve.parameter, *least, *most},
                   .marks = hypothesis_marks(problem, curve)};

  std::vector<Plot> plots;
  const auto add_plot = [&](const char* kind, const std::string& title,
                            const std::string& label) -> Plot& {
    Plot& plot = plots.emplace_back(frame);
    plot.kind = kind;
    plot.title = title;
    plot.y.label = label;
    return plot;
  };
  const auto add_policies = [&](Plot& plot, auto pick) {
    for (std::size_t k = 0; k < order.size(); ++k) {
      const Result& result = results.results[order[k]];
      plot.lines.push_back(curve_line(curve, result, result.entry.label, k, plot.y.label, pick));
    }
    plot.caption = simulation_note(results, order);
  };

  if (has_likelihoods(problem)) {
    Plot& plot =
        add_plot("operating-characteristic", "Operating characteristic", "chance of accepting");
    plot.y.least = 0;
    plot.y.most = 1;
    if (problem.hypotheses.size() == 2) {
      plot.y.label += " " + problem.hypotheses[0].name;
      add_policies(plot, [](const OperatingCharacteristics& characteristics) {
        return characteristics.accept[0];
      });
    } else {
      const Result& result = results.results[results.recommended];
      plot.caption = "For " + quote(result.entry.label) + ". " +
                     simulation_note(results, {results.recommended});
      for (std::size_t i = 0; i < problem.hypotheses.size(); ++i) {
        const std::string& name = problem.hypotheses[i].name;
        plot.lines.push_back(curve_line(curve, result, name, i, plot.y.label + " " + name,
                                        [&](const OperatingCharacteristics& characteristics) {
                                          return characteristics.accept[i];
                                        }));
      }
    }
  }
  for (const bool stages : {false, true}) {
    Plot& plot = stages ? add_plot("expected-stages", "Expected stages", "EM")
                        : add_plot("expected-observations", "Expected observations", "EN");
    add_policies(plot, [&](const OperatingCharacteristics& b) {
      return stages ? b.stages : b.observations;
    });
    fit(plot.y, plot, &Plot::Point::y, 30, true);
  }
  return plots;
}

std::vector<Plot> distribution_plots(const CaseResults& results) {
  const Result& result = results.results[results.recommended];
  const auto& under_each = result.performance().hypotheses;
  std::vector<Plot> plots;
  for (const bool stages : {false, true}) {
    const std::string unit = stages ? "stages" : "observations";
    const auto member = stages ? &OperatingCharacteristics::stage_distribution
                               : &OperatingCharacteristics::observation_distribution;
    Count last = 0;
    for (const OperatingCharacteristics& characteristics : under_each) {
      if (characteristics.*member)
        last = std::max(last, (characteristics.*member)->quantile(0.998));
    }
    if (last == 0) continue;
    Plot plot{.kind = stages ? "stage-distribution" : "observation-distribution",
              .title = "Distribution of the number of " + unit,
              .caption = "For " + quote(result.entry.label) + ".",
              .x = {.label = unit, .least = 0, .most = 1.05 * last, .whole = true},
              .y = {"chance of having stopped", 0, 1}};
    for (std::size_t i = 0; i < under_each.size(); ++i) {
      if (!(under_each[i].*member)) continue;
      plot.lines.push_back(cumulative_line(
          *(under_each[i].*member), result.design.problem.hypotheses[i].name, i, unit, last));
    }
    const auto& first = under_each.front().*member;
    if (first && first->method == Method::simulation) plot.caption += " Simulated.";
    plots.push_back(plot);
  }
  return plots;
}

Plot risk_plot(const CaseResults& results) {
  const std::string objective = objective_name(results.setting->problem);
  Plot plot{
      .kind = "risk-split", .title = "Where the " + objective + " comes from", .x = {objective, 0}};
  std::vector<double> risks;
  for (std::size_t index = results.results.size(); index-- > 0;) {  // Rows go upwards.
    const Result& result = results.results[index];
    const Problem& problem = result.design.problem;
    const Performance& performance = result.performance();
    const Estimate errors = expected_loss(problem, performance);
    const auto priced = [](const Estimate& figure, double price) {
      return Estimate{price * figure.value, price * figure.error};
    };
    const double row = plot.y.categories.size();
    double total = 0;
    const auto stack = [&](const std::string& name, std::size_t colour, const Estimate& part) {
      if (!(part.value > 0)) return;
      const bool simulated = performance.method == Method::simulation;
      plot.areas.push_back(
          {total, total + part.value, row - 0.33, row + 0.33, strong_colour(colour), name,
           fmt::format("{}: {} {} of {}", result.entry.label, name, rounded(part, 4, simulated),
                       rounded(performance.risk, 4, simulated))});
      total += part.value;
    };
    stack("observations", 5, priced(performance.observations, problem.costs.observation));
    stack("stages", 0, priced(performance.stages, problem.costs.stage));
    stack("errors", 4, errors);
    if (!problem.minimize_at.empty()) {
      plot.caption =
          "A policy with minimize_at is measured there, and the others with the priors. ";
    }
    plot.y.categories.push_back(result.entry.label);
    risks.push_back(total);
  }
  // One very costly policy, as the SPRT often is, must not flatten all the others.
  std::sort(risks.begin(), risks.end());
  const auto far = std::upper_bound(risks.begin(), risks.end(), 3 * risks.front());
  if (far != risks.end() && far - risks.begin() > 1) {
    plot.x.most = 1.25 * *(far - 1);
    plot.caption += "Bars that reach the right edge are cut off there.";
  }
  return plot;
}

std::vector<Plot> sweep_plots(const std::vector<CaseResults>& cases) {
  const auto& first = cases.front().setting->swept;
  std::vector<Plot> plots;
  for (std::size_t key = 0; key < first.size(); ++key) {
    Slice whole;
    Slice alone;  // The cases in which only this key differs from the first.
    for (const CaseResults& results : cases) {
      auto swept = results.setting->swept;
      const double value = std::exchange(swept[key], first[key]).second;
      whole.emplace(value, &results);
      if (swept == first) alone.emplace(value, &results);
    }
    const bool together = alone.size() < 2;
    if (together && whole.size() < cases.size()) continue;
    plots.push_back(sweep_plot(together ? whole : alone, key, cases.front()));
    if (first.size() == 1) continue;
    plots.back().caption = together ? "The other keys change along with this one."
                                    : "The other keys are at their first values.";
  }
  if (plots.size() % 2 == 1) plots.front().wide = true;
  return plots;
}

}  // namespace multistage::workflow
