#include <algorithm>
#include <cmath>
#include <numbers>

#include <multistage/model/detail/quadrature.hpp>
#include <multistage/workflow/detail/run/fit.hpp>

namespace multistage::workflow {
namespace {

/// About so many rows share the first half of the false alarms evenly.
constexpr double evenly_shared_rows = 100;
/// Far below any alarm. Values between two such are not tested, which can only spare alarms.
constexpr double ordinary_surprise = 8;
/// Tilts are powers of 2 over the standard deviation: the least suits 1e9 observations, and the
/// greatest one.
constexpr int least_tilt_power = -12;
constexpr int greatest_tilt_power = 3;

double cumulant(const std::vector<Atom>& atoms, double mean, double tilt) {
  double top = -infinity;
  for (const Atom& atom : atoms) top = std::max(top, tilt * (atom.value - mean));
  double total = 0;
  for (const Atom& atom : atoms) total += atom.mass * std::exp(tilt * (atom.value - mean) - top);
  return top + std::log(total);
}

}  // namespace

double FitTest::surprise(double value) {
  const ObservationModel& model = *problem_.model;
  for (std::size_t i = centres_.size(); i < problem_.hypotheses.size(); ++i) {
    const auto typical = typical_values(model, problem_.hypotheses[i].parameters, 32);
    // With a scale of 1 or more, its values at the whole numbers sum to under 1.004.
    const double least_scale = possible_.support().discrete ? 1 : 1e-300;
    centres_.push_back({typical[typical.size() / 2],
                        std::max(least_scale, (typical.back() - typical.front()) / 4)});
  }
  double least = infinity;
  for (std::size_t i = 0; i < centres_.size(); ++i) {
    const auto [location, scale] = centres_[i];
    double log_density = 0;
    model.log_density(problem_.hypotheses[i].parameters, {&value, 1}, {&log_density, 1});
    const double log_cauchy = -std::log(std::numbers::pi * scale) -
                              2 * std::log(std::hypot(1, (value - location) / scale));
    least = std::min(least, log_cauchy - log_density);
  }
  return least;
}

const std::vector<double>& FitTest::tilts(const Parameters& parameters) {
  const auto identity = [](std::span<const double> values, std::span<double> out) {
    std::ranges::copy(values, out.begin());
  };
  return memo_.get(problem_.model, parameters, [&] {
    const std::vector<Atom> atoms = discretise(*problem_.model, parameters, identity);
    const auto [mean, variance] = moments_of(atoms);
    const double scale = std::max(std::sqrt(variance), possible_.support().discrete ? 1.0 : 0.0);
    std::vector<double> numbers{mean};
    for (int power = least_tilt_power; power <= greatest_tilt_power; ++power) {
      for (const double sign : {-1, 1}) {
        const double tilt = sign * std::ldexp(1 / scale, power);
        // From 1 / mean a lifetime has no such tilt, which its tabulated tail would not show.
        if (possible_.has_lifetimes() && tilt * mean > 0.6) continue;
        numbers.insert(numbers.end(), {tilt, cumulant(atoms, mean, tilt)});
      }
    }
    return numbers;
  });
}

double FitTest::surprise(double size, double sum) {
  if (!possible_.sum_is_sufficient()) return -infinity;
  double least = infinity;
  for (const Hypothesis& hypothesis : problem_.hypotheses) {
    const std::vector<double>& own = tilts(hypothesis.parameters);
    double greatest = -infinity;
    for (std::size_t i = 1; i < own.size(); i += 2)
      greatest = std::max(greatest, own[i] * (sum - size * own[0]) - size * own[i + 1]);
    least = std::min(least, greatest - std::log((own.size() - 1) / 2.0));
  }
  return least;
}

std::vector<double> FitTest::means() {
  std::vector<double> all;
  for (const Hypothesis& hypothesis : problem_.hypotheses)
    all.push_back(tilts(hypothesis.parameters).front());
  return all;
}

bool FitTest::fits(double size, double sum) {
  return !(surprise(size, sum) >= -std::log(false_alarm));
}

bool FitTest::is_ordinary(double value) { return surprise(value) < ordinary_surprise; }

bool FitTest::is_wild(const Datum& datum) {
  ++data_;
  const bool is_total = datum.kind == Datum::Kind::total;
  if (!is_total && datum.value >= ordinary_.from && datum.value <= ordinary_.to) return false;
  if (datum.kind == Datum::Kind::repeated && datum.size == 0) return false;
  // The shares of the false alarms, which sum to 1 over all rows.
  const double share =
      evenly_shared_rows / (data_ + evenly_shared_rows - 1) / (data_ + evenly_shared_rows);
  const double found = is_total ? surprise(datum.size, datum.sum) : surprise(datum.value);
  if (!is_total && found < ordinary_surprise)
    ordinary_ = {std::min(ordinary_.from, datum.value), std::max(ordinary_.to, datum.value)};
  return found >= -std::log(false_alarm * share);
}

}  // namespace multistage::workflow
