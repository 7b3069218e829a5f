#include <cmath>

#include <fmt/format.h>

#include <multistage/workflow/detail/html/looks_page.hpp>
#include <multistage/workflow/detail/html/markup.hpp>
#include <multistage/workflow/detail/html/performance_plots.hpp>
#include <multistage/workflow/detail/report/looks.hpp>
#include <multistage/workflow/detail/text/text.hpp>

namespace multistage::workflow {

std::optional<Plot> boundary_plot(const CaseResults& results) {
  const auto& hypotheses = results.setting->problem.hypotheses;
  if (hypotheses.size() != 2) return std::nullopt;
  Plot plot{
      .kind = "boundaries",
      .title = "Boundaries",
      .caption = fmt::format(
          "A test goes on while z is between its bounds. It accepts {} from the upper one up{}.",
          hypotheses[1].name,
          results.setting->problem.sides == 2
              ? ", and from the lower one down"
              : ", and " + hypotheses[0].name + " from the lower one down"),
      .x = {.label = "observations so far", .least = 0, .whole = true},
      .y = {.label = "z"},
      .wide = true};
  const auto order = plotting_order(results);
  bool has_interim_look = false;
  for (std::size_t style = 0; style < order.size(); ++style) {
    const Result& result = results.results[order[style]];
    const auto sheet = look_sheet(result.design);
    has_interim_look = has_interim_look || (sheet && sheet->looks.size() > 1);
    for (int which = 0; sheet && which < 2 * result.design.problem.sides; ++which) {
      Plot::Line line{which == Look::efficacy ? result.entry.label : "", style, {}, true};
      for (const Look& look : sheet->looks) {
        const auto& bound = look.bounds[which];
        if (!bound) continue;
        line.points.push_back(
            {1.0 * look.observations, bound->z,
             fmt::format("{} after {}: {} at z = {:.3f}", result.entry.label, look.observations,
                         which % 2 == 0 ? "efficacy" : "futility", bound->z)});
      }
      if (!line.points.empty()) plot.lines.push_back(std::move(line));
    }
  }
  // A single stage that is only there for comparison would make a plot of one point.
  const bool is_wanted =
      has_interim_look || look_sheet(results.results[results.recommended].design);
  return plot.lines.empty() || !is_wanted ? std::nullopt : std::optional(plot);
}

std::string looks_html(const CaseResults& results) {
  std::string html;
  for (const Result& result : results.results) {
    const auto sheet = look_sheet(result.design);
    if (!sheet) continue;
    html += element("h3", "The looks of " + quote(result.entry.label)) +
            table_html(bounds_table(result.design, *sheet)) +
            table_html(spending_table(result.design, *sheet)) +
            element("p", describe_looks(result.design, *sheet), "note");
  }
  return html;
}

}  // namespace multistage::workflow
