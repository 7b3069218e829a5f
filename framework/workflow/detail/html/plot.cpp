#include <algorithm>
#include <array>
#include <set>

#include <fmt/format.h>

#include <multistage/workflow/detail/html/markup.hpp>
#include <multistage/workflow/detail/html/plot.hpp>
#include <multistage/workflow/detail/text/printable.hpp>
#include <multistage/workflow/detail/text/spelling.hpp>

namespace multistage::workflow {
namespace {

constexpr std::array strong_colours{"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                    "#e69f00", "#56b4e9", "#444444"};
constexpr std::array pale_colours{"#f8dfab", "#bfe0f5", "#b5e3d3", "#eecfe0",
                                  "#f7f3b0", "#f3c4a5", "#c9c9ee"};
/// Five, against seven colours, so that the pair does not repeat before 35 lines.
constexpr std::array dashes{"none", "7 3", "2 3", "9 3 2 3", "4 4"};

constexpr double line_height = 17;
constexpr std::size_t longest_name = 32;

/// Generous for the widest common fonts at 12 pixels.
double text_width(const std::string& text) { return 7.0 * display_width(text); }

std::string shortened(std::string text, std::size_t columns = longest_name) {
  text = printable(text);
  if (display_width(text) <= columns) return text;
  text.resize(std::min(text.size(), 4 * columns));
  // Whole characters go: first any continuation bytes, then the byte that leads them.
  do {
    while (text.size() > 1 && (text.back() & 0xc0) == 0x80) text.pop_back();
    text.pop_back();
  } while (display_width(text) >= columns);
  return text + "…";
}

std::string text_at(double x, double y, const std::string& text, const std::string& more) {
  return fmt::format(R"(<text x="{:.1f}" y="{:.1f}" {}>{}</text>)", x, y, more, escaped(text)) +
         '\n';
}

std::string stroke_of(std::size_t style) {
  return fmt::format(R"(fill="none" stroke="{}" stroke-width="2" stroke-dasharray="{}")",
                     strong_colour(style), dashes.at(style % dashes.size()));
}

/// Lays a plot out from the top down: title, legend, then the frame with its axes.
class Drawing {
 public:
  explicit Drawing(const Plot& plot)
      : plot_(plot),
        across_(plot.x, values_along(plot, true), plot.wide ? 9 : 5),
        up_(plot.y, values_along(plot, false), 5),
        width_(plot.wide ? 960 : 470),
        right_(width_ - 20) {
    for (const auto& tick : up_.ticks())
      left_ = std::max(left_, text_width(shortened(tick.text, 22)));
    left_ += plot.y.label.empty() ? 12 : 30;
    svg_ = text_at(2, 16, plot.title, R"(font-size="14" font-weight="bold")");
    draw_legend();
    if (!plot.marks.empty()) top_ += line_height - 4;
    const std::size_t bars = plot.y.categories.size();
    bottom_ = top_ + (bars > 0 ? std::max(26.0 * bars, 120.0) : plot.wide ? 270 : 210);
    for (const Plot::Area& area : plot.areas) draw_area(area);
    draw_axes();
    draw_marks();
    // Of a few lines that coincide, the dashed show over the solid one. Of many, the first matters
    // most, and is drawn over the others.
    const std::size_t count = plot.lines.size();
    for (std::size_t i = 0; i < count; ++i) draw_line(plot.lines[count > 3 ? count - 1 - i : i]);
  }

  std::string svg() const {
    return fmt::format(
        R"(<svg xmlns="http://www.w3.org/2000/svg" class="{0}" viewBox="-8 -6 {1} {2}" role="img" aria-label="{3}" font-family="system-ui, sans-serif" font-size="12" fill="#1b1f24">
<rect x="-8" y="-6" width="{1}" height="{2}" rx="6" fill="#fff"/>
{4}</svg>
)",
        plot_.kind, width_ + 8, bottom_ + 52, escaped(plot_.title), svg_);
  }

 private:
  double x_of(double value) const { return left_ + across_.share(value) * (right_ - left_); }
  double y_of(double value) const { return bottom_ - up_.share(value) * (bottom_ - top_); }

  void draw_rule(double x1, double y1, double x2, double y2, const std::string& stroke) {
    svg_ += fmt::format(R"(<path d="M{:.1f} {:.1f}L{:.1f} {:.1f}" {}/>)", x1, y1, x2, y2, stroke) +
            '\n';
  }

  void draw_legend() {
    double x = width_;
    double y = 19;
    std::set<std::string> named{""};
    // Writes the name, and says whether its key is to be drawn at x, y.
    double next_x = width_;
    const auto place = [&](const std::string& name) {
      if (!named.insert(name).second) return false;
      const double needed = 30 + text_width(shortened(name));
      x = next_x;
      if (x + needed > width_) {
        x = 2;
        y += line_height;
      }
      svg_ += text_at(x + 28, y, shortened(name), "");
      next_x = x + needed + 8;
      return true;
    };
    for (const Plot::Line& line : plot_.lines) {
      if (place(line.name)) draw_rule(x, y - 4, x + 24, y - 4, stroke_of(line.style));
    }
    for (const Plot::Area& area : plot_.areas) {
      if (!place(area.name)) continue;
      svg_ += fmt::format(R"(<rect x="{}" y="{}" width="18" height="12" fill="{}"/>)", x + 6,
                          y - 10, area.colour);
    }
    top_ = y + 13;
  }

  void draw_area(const Plot::Area& area) {
    const double x = x_of(area.left);
    const double y = y_of(area.top);
    const double width = x_of(area.right) - x;
    const double height = y_of(area.bottom) - y;
    if (width <= 0 || height <= 0) return;
    svg_ +=
        fmt::format(
            R"(<rect class="area" x="{:.2f}" y="{:.2f}" width="{:.2f}" height="{:.2f}" fill="{}" shape-rendering="crispEdges"><title>{}</title></rect>)",
            x, y, width, height, area.colour, escaped(area.tip)) +
        '\n';
    const std::string label = shortened(area.label);
    if (!label.empty() && text_width(label) < width) {
      svg_ += text_at(x + width / 2, y + 17, label, R"(text-anchor="middle")");
    } else if (!label.empty() && width > line_height) {
      draw_upright(x + width / 2 + 4, y + height / 2, label);
    }
  }

  void draw_upright(double x, double y, const std::string& text) {
    svg_ += text_at(
        x, y, text,
        fmt::format(R"svg(text-anchor="middle" transform="rotate(-90 {:.1f} {:.1f})")svg", x, y));
  }

  void draw_axes() {
    const std::string faint = R"(stroke="#000" stroke-opacity=".09")";
    const std::string solid = R"(stroke="#555d66")";
    for (const auto& [value, text] : up_.ticks()) {
      if (plot_.y.categories.empty()) draw_rule(left_, y_of(value), right_, y_of(value), faint);
      svg_ += text_at(left_ - 6, y_of(value) + 4, shortened(text, 22), R"(text-anchor="end")");
    }
    double free_from = 0;
    for (const auto& [value, text] : across_.ticks()) {
      const double x = x_of(value);
      draw_rule(x, bottom_, x, bottom_ + 4, solid);
      const double half = text_width(text) / 2;
      if (x - half < free_from || x + half > width_) continue;
      svg_ += text_at(x, bottom_ + 17, text, R"(text-anchor="middle")");
      free_from = x + half + 6;
    }
    draw_rule(left_, bottom_, right_, bottom_, solid);
    draw_rule(left_, bottom_, left_, top_, solid);
    svg_ += text_at((left_ + right_) / 2, bottom_ + 36, shortened(plot_.x.label, 60),
                    R"(text-anchor="middle")");
    if (!plot_.y.label.empty())
      draw_upright(13, (top_ + bottom_) / 2, shortened(plot_.y.label, 38));
  }

  void draw_marks() {
    auto marks = plot_.marks;
    std::sort(marks.begin(), marks.end(), [](const auto& a, const auto& b) { return a.x < b.x; });
    double free_from = 0;
    for (const Plot::Mark& mark : marks) {
      const double x = x_of(mark.x);
      draw_rule(x, top_, x, bottom_, R"(stroke="#555d66" stroke-dasharray="1 3")");
      const std::string name = shortened(mark.name, 16);
      const double half = text_width(name) / 2;
      if (x - half < free_from) continue;
      svg_ += text_at(std::min(x, width_ - half), top_ - 5, name,
                      R"(text-anchor="middle" fill="#555d66")");
      free_from = x + half;
    }
  }

  void draw_line(const Plot::Line& line) {
    std::string path;
    std::string spots;
    bool joined = false;
    for (const auto& [x, y, tip] : line.points) {
      const bool shown = across_.can_show(x) && up_.can_show(y);
      if (shown) path += fmt::format("{}{:.1f} {:.1f}", joined ? 'L' : 'M', x_of(x), y_of(y));
      joined = shown;
      if (!shown || tip.empty()) continue;
      spots +=
          fmt::format(
              R"(<circle class="spot" cx="{:.1f}" cy="{:.1f}" r="{}"><title>{}</title></circle>)",
              x_of(x), y_of(y), line.dots ? 3.5 : 5, escaped(tip)) +
          '\n';
    }
    svg_ += fmt::format(
                R"(<path d="{}" stroke-linejoin="round" {}/><g fill="{}" fill-opacity="{}">{}</g>)",
                path, stroke_of(line.style), strong_colour(line.style), line.dots ? 1 : 0, spots) +
            '\n';
  }

  const Plot& plot_;
  Scale across_;
  Scale up_;
  double width_;
  double right_;
  double left_ = 0;
  double top_ = 0;
  double bottom_ = 0;
  std::string svg_;
};

}  // namespace

std::string strong_colour(std::size_t index) {
  return strong_colours.at(index % strong_colours.size());
}

std::string pale_colour(std::size_t hypothesis) {
  return pale_colours.at(hypothesis % pale_colours.size());
}

std::vector<double> values_along(const Plot& plot, bool horizontal) {
  std::vector<double> values;
  for (const Plot::Line& line : plot.lines) {
    for (const Plot::Point& point : line.points) values.push_back(horizontal ? point.x : point.y);
  }
  for (const Plot::Area& area : plot.areas) {
    values.push_back(horizontal ? area.left : area.bottom);
    values.push_back(horizontal ? area.right : area.top);
  }
  return values;
}

std::string figure_html(const Plot& plot) {
  const std::string caption = plot.caption.empty() ? "" : element("figcaption", plot.caption);
  std::string drawings = Drawing(plot).svg();
  if (plot.wide && current_front_end().plots_for_phones) {
    Plot narrow = plot;
    narrow.wide = false;
    drawings =
        wrapped("div", drawings, "on-desk") + wrapped("div", Drawing(narrow).svg(), "on-phone");
  }
  return wrapped("figure", '\n' + drawings + caption, plot.wide ? "wide" : "");
}

}  // namespace multistage::workflow
