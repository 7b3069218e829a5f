#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include <multistage/model/detail/walk.hpp>
#include <multistage/model/statistic.hpp>
#include <multistage/reduction/reduction.hpp>
#include <multistage/workflow/detail/html/evidence_scale.hpp>
#include <multistage/workflow/detail/plan/table_text.hpp>

namespace multistage::workflow {

EvidenceScale::EvidenceScale(const Problem& problem)
    : problem_(problem), decimals_(range_decimals(problem)) {
  const Walk walk(problem);
  const Statistic& statistic = walk.statistic();
  deviation_ = walk.step_sd(problem.hypotheses[0].parameters);
  if (const auto& line = statistic.on_sum()) {
    const bool discrete = problem.model->support(problem.hypotheses[0].parameters).discrete;
    scale_ = discrete ? DecisionTable::Scale::count : DecisionTable::Scale::sum;
    deviation_ /= std::abs(line->slope);
  }
  if (!std::isfinite(deviation_)) deviation_ = 1;
}

std::string EvidenceScale::label(bool per_observation) const {
  if (scale_ == DecisionTable::Scale::log_ratio) {
    return per_observation ? "mean log-likelihood ratio" : "log-likelihood ratio";
  }
  if (is_reduced(problem_)) return per_observation ? "score for each observation" : "score";
  if (problem_.model->support(problem_.hypotheses[0].parameters) == Support{true, 0, 1}) {
    return per_observation ? "share of 1s" : "number of 1s";
  }
  return per_observation ? "mean of the observations" : "sum of the observations";
}

std::string EvidenceScale::range(const Entry& entry) const {
  return describe_range(entry, scale_, decimals_);
}

std::pair<double, double> EvidenceScale::extent(const Entry& entry) const {
  const double half = scale_ == DecisionTable::Scale::count ? 0.5 : 0;
  return {entry.from - half, entry.to + half};
}

std::pair<double, double> EvidenceScale::window(const DecisionTable::Row& row) const {
  const auto& entries = row.entries;
  const double spread = deviation_ * std::sqrt(std::max<Count>(row.observations, 1));
  const double least = extent(entries.front()).first;
  const double most = extent(entries.back()).second;
  double low = infinity;
  double high = -infinity;
  for (std::size_t i = 1; i < entries.size(); ++i) {
    if (!entries[i - 1].action.stops() && !entries[i].action.stops()) continue;
    low = std::min(low, extent(entries[i]).first);
    high = std::max(high, extent(entries[i]).first);
  }
  if (low > high) {  // No value stops the test, or all do.
    const double middle = extent(entries[entries.size() / 2]).first;
    low = high = std::isfinite(middle) ? middle : std::clamp(0.0, least, most);
  }
  if (!entries.front().action.stops()) low -= 4 * spread;
  if (!entries.back().action.stops()) high += 4 * spread;
  const double least_margin = high > low ? std::min(spread, (high - low) / 2) : spread;
  const double margin =
      std::max({(high - low) / 5, least_margin, scale_ == DecisionTable::Scale::count ? 2.0 : 0});
  return {std::max(low - margin, least), std::min(high + margin, most)};
}

Plot::Area area_of(const Problem& problem, const Action& action) {
  if (!action.stops()) return {.colour = "#e3e6ea", .name = "go on"};
  return {.colour = pale_colour(action.decision), .name = describe_action(problem, action)};
}

std::vector<Plot::Area> EvidenceScale::column(const DecisionTable::Row& row, double left,
                                              double right, double divisor) const {
  std::vector<Plot::Area> areas;
  for (auto first = row.entries.begin(); first != row.entries.end();) {
    const auto stops = [](const Entry& entry) { return entry.action.stops(); };
    const auto end = stops(*first) ? first + 1 : std::find_if(first, row.entries.end(), stops);
    const Entry run{first->from, (end - 1)->to, first->action};
    Plot::Area& area = areas.emplace_back(area_of(problem_, run.action));
    area.left = left;
    area.right = right;
    area.bottom = extent(run).first / divisor;
    area.top = extent(run).second / divisor;
    area.tip =
        fmt::format("after {}, {} {}: {}", row.observations, label(false), range(run), area.name);
    first = end;
  }
  return areas;
}

}  // namespace multistage::workflow
