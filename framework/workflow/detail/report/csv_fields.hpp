#pragma once

#include <string>

namespace multistage::workflow {

/// Quoted; and behind an apostrophe, if a spreadsheet would otherwise take it for a formula.
std::string csv_text(const std::string& text);
/// At full precision. NaN is empty, and infinity is Inf.
std::string csv_number(double value);

}  // namespace multistage::workflow
