#include <algorithm>
#include <cmath>

#include <nlohmann/json.hpp>

#include <multistage/workflow/detail/html/plot.hpp>
#include <multistage/workflow/detail/report/json.hpp>

namespace multistage::workflow {
namespace {

Json axis_json(const Axis& axis, const Scale& scale) {
  Json json{{"label", axis.label},
            {"limits", scale.ends()},
            {"logarithmic", axis.logarithmic},
            {"ticks", Json::array()},
            {"tick_labels", Json::array()}};
  for (const auto& [value, text] : scale.ticks()) {
    json["ticks"].push_back(value);
    json["tick_labels"].push_back(text);
  }
  return json;
}

Json line_json(const Plot::Line& line, const Scale& across, const Scale& up) {
  Json json{{"name", line.name},  {"style", line.style}, {"colour", strong_colour(line.style)},
            {"x", Json::array()}, {"y", Json::array()},  {"dots", Json::array()}};
  for (const Plot::Point& point : line.points) {
    const bool is_shown = across.can_show(point.x) && up.can_show(point.y);
    json["x"].push_back(is_shown ? Json(point.x) : Json());
    json["y"].push_back(is_shown ? Json(point.y) : Json());
    json["dots"].push_back(is_shown && line.dots && !point.tip.empty());
  }
  return json;
}

Json plot_json(const Plot& plot) {
  constexpr int intervals = 5;
  const Scale across(plot.x, values_along(plot, true), intervals);
  const Scale up(plot.y, values_along(plot, false), intervals);
  Json json{{"kind", plot.kind},          {"title", plot.title},
            {"caption", plot.caption},    {"x", axis_json(plot.x, across)},
            {"y", axis_json(plot.y, up)}, {"areas", Json::array()},
            {"lines", Json::array()},     {"marks", Json::array()}};
  const auto within = [](const Scale& scale, double value) {
    return std::clamp(value, scale.ends().first, scale.ends().second);
  };
  for (const Plot::Area& area : plot.areas) {
    json["areas"].push_back({{"left", within(across, area.left)},
                             {"right", within(across, area.right)},
                             {"bottom", within(up, area.bottom)},
                             {"top", within(up, area.top)},
                             {"colour", area.colour},
                             {"name", area.name.empty() ? area.label : area.name}});
  }
  for (const Plot::Line& line : plot.lines) json["lines"].push_back(line_json(line, across, up));
  for (const auto& [x, name] : plot.marks) json["marks"].push_back({{"x", x}, {"name", name}});
  return json;
}

}  // namespace

std::string plots_as_json(const std::vector<Plot>& plots) {
  Json all = Json::array();
  for (const Plot& plot : plots) all.push_back(plot_json(plot));
  return json_text(all);
}

}  // namespace multistage::workflow
