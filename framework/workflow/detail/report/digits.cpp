#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include <multistage/workflow/detail/report/digits.hpp>

namespace multistage::workflow {
namespace {

int magnitude(double value) { return static_cast<int>(std::floor(std::log10(std::abs(value)))); }

/// value / 10^power, with no overflow or underflow on the way.
double in_units(double value, int power) {
  return value * std::pow(10.0, -power / 2) * std::pow(10.0, power / 2 - power);
}

/// `value` down to the digit worth 10^place, with `mark` after that digit.
std::string to_place(double value, int place, const std::string& mark = "") {
  const double units = std::round(in_units(value, place)) + 0.0;  // Adding 0 turns -0 into 0.
  const int power = units == 0 ? place : magnitude(units) + place;
  if (power >= -3 && place <= 0) {
    return fmt::format("{:.{}f}{}", in_units(units, -place), -place, mark);
  }
  return fmt::format("{:.{}f}{}e{}", in_units(units, power - place), power - place, mark, power);
}

/// The place of the last digit that is right to within one unit, but no finer than `finest`.
int supported_place(double error, int finest) {
  return error > 0 ? std::max(finest, static_cast<int>(std::ceil(std::log10(2 * error)))) : finest;
}

std::string with_standard_error(const Estimate& figure, int finest) {
  // From 3 to 29 units, so that rounding changes the standard error by little.
  const int place = std::max(finest, magnitude(figure.error / 3));
  const double units = std::round(in_units(figure.error, place));
  return to_place(figure.value, place, fmt::format("({:.0f})", std::max(units, 1.0)));
}

}  // namespace

std::string plain(double value, int digits) {
  if (!std::isfinite(value) || value == 0) return fmt::format("{:g}", value + 0.0);
  const bool whole = std::abs(value) < 1e9 && magnitude(value) >= digits;
  std::string text = whole ? fmt::format("{:.0f}", value) : fmt::format("{:.{}g}", value, digits);
  const auto exponent = text.find('e');
  if (exponent == std::string::npos) return text;
  return fmt::format("{}e{}", text.substr(0, exponent), std::stoi(text.substr(exponent + 1)));
}

std::string rounded(const Estimate& figure, int digits, bool simulated) {
  const auto [value, error] = figure;
  if (!std::isfinite(value) || (value == 0 && error == 0)) return plain(value);
  if (!std::isfinite(error)) return "?";
  int finest = magnitude(value == 0 ? error : value) - digits + 1;
  if (std::abs(value) < 1e9) finest = std::min(finest, 0);
  if (simulated && error > 0) return with_standard_error(figure, finest);

  const int place = supported_place(error, finest);
  if (std::abs(in_units(value, place)) >= 1) return to_place(value, place);
  const double bound = std::abs(value) + error;
  const int leading = magnitude(bound);
  return "<" + plain(in_units(std::ceil(in_units(bound, leading)), -leading), 1);
}

std::string rounded_in_prose(const Estimate& figure, int digits, bool simulated) {
  const auto [value, error] = figure;
  const int place = std::isfinite(error) ? supported_place(error, 0) : 0;
  if (simulated || place == 0 || !(std::abs(value) < 1e9) || std::abs(in_units(value, place)) < 1)
    return rounded(figure, digits, simulated);
  return fmt::format("about {:.0f}", in_units(std::round(in_units(value, place)), -place));
}

std::string percentage(const Estimate& share, bool simulated) {
  const Estimate percent{100 * share.value, 100 * share.error};
  if (!std::isfinite(percent.value) || !std::isfinite(percent.error)) return "?";
  if (simulated && percent.error > 0) return with_standard_error(percent, -1) + "%";
  const int place = supported_place(percent.error, -1);
  if (place <= 0) return to_place(percent.value, place) + "%";
  return fmt::format("{:.0f}+-{:.0f}%", percent.value, std::ceil(percent.error));
}

}  // namespace multistage::workflow
