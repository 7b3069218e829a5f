#pragma once

#include <string>
#include <vector>

#include <multistage/workflow/detail/html/axis.hpp>

namespace multistage::workflow {

/// A plot as data, in the units of its axes. All its strings are plain text.
struct Plot {
  struct Point {
    double x = 0;
    double y = 0;
    std::string tip;  ///< Shown on hover; a point without one only shapes its line.
  };
  struct Line {
    std::string name;       ///< For the legend; may be empty.
    std::size_t style = 0;  ///< Picks both colour and dashes, so that neither is needed alone.
    std::vector<Point> points;
    bool dots = false;  ///< Points with a tip are always visible.
  };
  /// A rectangle, cut off at the axes; its sides may be infinite.
  struct Area {
    double left = -infinity;
    double right = infinity;
    double bottom = -infinity;
    double top = infinity;
    std::string colour;
    std::string name;  ///< For the legend.
    std::string tip;
    std::string label;  ///< Written inside, if there is room.
  };
  /// A named vertical line.
  struct Mark {
    double x = 0;
    std::string name;
  };

  std::string kind;  ///< The SVG's class, by which scripts find it.
  std::string title;
  std::string caption;
  Axis x;
  Axis y;
  std::vector<Area> areas;
  std::vector<Line> lines;
  std::vector<Mark> marks;
  bool wide = false;  ///< Takes the page's whole width, not half.
};

/// Of the palette of Okabe and Ito, which colour-blind readers can tell apart.
std::string strong_colour(std::size_t index);
/// A tint for the region in which a hypothesis is accepted.
std::string pale_colour(std::size_t hypothesis);

/// Every value that the horizontal axis has to show, or the vertical one.
std::vector<double> values_along(const Plot& plot, bool horizontal);

/// The plots with their axes fitted, as `plots_json` in workflow/display.hpp describes them.
std::string plots_as_json(const std::vector<Plot>& plots);

/// A figure whose SVG also stands alone. Points that are not finite are left out.
std::string figure_html(const Plot& plot);

}  // namespace multistage::workflow
