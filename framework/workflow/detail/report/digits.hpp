#pragma once

#include <string>

#include <multistage/evaluate/performance.hpp>

// Numbers for people to read. JSON and CSV keep every digit instead.
namespace multistage::workflow {

/// To at most this many significant digits, without trailing zeros: 0.05, 20000, 4.53999e-5.
std::string plain(double value, int digits = 6);

/// To at most this many significant digits, but none finer than the figure's error supports. A
/// figure lost in its error is shown as a bound, "<2e-12". A standard error follows in brackets, in
/// units of the last digit shown: 118.51(4), 1.062(11)e-4.
std::string rounded(const Estimate& figure, int digits, bool simulated = false);

/// The same for a sentence, where a large figure reads better as "about 8700" than as 8.7e3.
std::string rounded_in_prose(const Estimate& figure, int digits, bool simulated = false);

/// A share as a percentage, to at most one decimal: "39.6%", "39.6(2)%", or if rough "17+-2%".
std::string percentage(const Estimate& share, bool simulated = false);

}  // namespace multistage::workflow
