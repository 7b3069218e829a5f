#pragma once

#include <string>
#include <vector>

#include <multistage/workflow/detail/explain/advice.hpp>
#include <multistage/workflow/detail/explain/explanation.hpp>
#include <multistage/workflow/detail/report/table.hpp>

// An explanation for people, as the terminal and the web page both show it.
namespace multistage::workflow {

/// A row for each pair: I, sigma^2, mu and, where there is a forecast, a, the band, m* and z*.
Table pair_table(const Problem& problem, const Explanation& explanation);

/// Paragraphs on the lattice check, and on which of the paper's conditions hold.
std::vector<std::string> lattice_paragraphs(const Problem& problem, const Explanation& explanation);

/// Paragraphs on the paper's case, and the risks that it forecasts.
std::vector<std::string> theory_paragraphs(const Problem& problem, const Explanation& explanation);

std::string advice_paragraph(const Advice& advice);

/// A row for each number of stages: the range of d / c, and costs from its middle.
Table advice_table(const Advice& advice);

}  // namespace multistage::workflow
