#pragma once

#include <optional>
#include <string>

#include <multistage/workflow/next.hpp>

// What front ends other than a terminal show of results, plans and tests under way.
namespace multistage::workflow {

/// A few paragraphs and tables of HTML with no style, to go inside another page or a notebook.
std::string summary_html(const StudyResults& compared, const FrontEnd& front_end = {});
std::string summary_html(const Plan& plan, const FrontEnd& front_end = {});
std::string summary_html(const Plan& plan, const History& history, const FrontEnd& front_end = {});

/// What a plan's file says of it, and its decision table: as text, and as one web page.
std::string to_text(const Plan& plan, const TextStyle& style = {}, const FrontEnd& front_end = {});
std::string to_html(const Plan& plan, const FrontEnd& front_end = {});

/// The plots of the web pages, as a JSON list, for a front end to draw. Each has:
/// - `kind`, `title` and `caption`;
/// - the axes `x` and `y`: {label, limits, logarithmic, ticks, tick_labels};
/// - `areas`: rectangles {left, right, bottom, top, colour, name};
/// - `lines`: {name, style, colour, x, y, dots}, where `dots` says which points to mark, and a
///   null is a gap;
/// - `marks`: vertical lines {x, name}.
/// Of a sweep they are those of the whole, unless a case is chosen by its number from 1.
std::string plots_json(const StudyResults& compared, std::optional<std::size_t> case_number = {},
                       const FrontEnd& front_end = {});
std::string plots_json(const Plan& plan, const FrontEnd& front_end = {});
std::string plots_json(const Plan& plan, const History& history);

}  // namespace multistage::workflow
