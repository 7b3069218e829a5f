#include <algorithm>
#include <cmath>
#include <utility>

#include <multistage/core/error.hpp>
#include <multistage/design/detail/looks/root.hpp>
#include <multistage/inference/detail/parameter_line.hpp>

namespace multistage {
namespace {

/// A log or logit this far from the null's is as good as the end of the domain.
constexpr double farthest_log = 24;

}  // namespace

std::optional<std::size_t> ParameterLine::index_in(const Problem& problem) {
  const Parameters& null = problem.hypotheses[0].parameters;
  const Parameters& other = problem.hypotheses[1].parameters;
  const Schema& schema = problem.model->schema();
  std::vector<std::size_t> differing;
  for (std::size_t i = 0; i < null.size(); ++i) {
    if (null[i] != other[i]) differing.push_back(i);
  }
  if (differing.size() != 1 || differing[0] >= schema.size() ||
      schema[differing[0]].kind != ParameterSpec::Kind::real)
    return std::nullopt;
  return differing[0];
}

ParameterLine::ParameterLine(const Walk& walk, std::size_t index)
    : walk_(walk),
      index_(index),
      spec_(walk.problem().model->schema()[index]),
      scale_{spec_.lower, spec_.upper} {
  direction_ =
      (mean_at(place_of(1)) > mean_at(place_of(0))) == (place_of(1) > place_of(0)) ? 1 : -1;
}

double ParameterLine::value_under(std::size_t hypothesis) const {
  return walk_.problem().hypotheses[hypothesis].parameters[index_];
}

Parameters ParameterLine::at(double place) const {
  Parameters parameters = walk_.problem().hypotheses[0].parameters;
  parameters[index_] = std::clamp(value_at(place), std::nextafter(spec_.lower, infinity),
                                  std::nextafter(spec_.upper, -infinity));
  return parameters;
}

bool ParameterLine::is_sufficient() const {
  return walk_.statistic().coefficients_of(at((place_of(0) + place_of(1)) / 2)).has_value();
}

bool ParameterLine::is_monotone() const {
  if (is_sufficient()) return true;
  const double centre = (place_of(0) + place_of(1)) / 2;
  const double width = std::abs(place_of(1) - place_of(0));
  const double slack = 1e-6 * std::abs(mean_at(place_of(1)) - mean_at(place_of(0)));
  const double farthest = scale_.is_bounded() ? farthest_log / 4 : 64 * standard_error(centre, 1);
  for (const int side : {-1, 1}) {
    double before = mean_at(centre);
    for (double distance = width; distance <= farthest; distance *= 4) {
      const double mean = mean_at(centre + side * distance);
      if (side * direction_ * (mean - std::exchange(before, mean)) < -slack) return false;
    }
  }
  return true;
}

bool ParameterLine::is_linear() const {
  const double middle = (place_of(0) + place_of(1)) / 2;
  return std::abs(value_of_mean(mean_at(middle)) - value_at(middle)) <
         1e-7 * std::abs(value_under(1) - value_under(0));
}

double ParameterLine::value_of_mean(double mean) const {
  const auto& hypotheses = walk_.problem().hypotheses;
  const double null = walk_.moments(hypotheses[0].parameters).mean;
  const double share = (mean - null) / (walk_.moments(hypotheses[1].parameters).mean - null);
  return std::clamp(value_under(0) + share * (value_under(1) - value_under(0)), spec_.lower,
                    spec_.upper);
}

double ParameterLine::place_of_mean(double mean) const {
  const double null = place_of(0);
  const auto shortfall = [&](double place) { return direction_ * (mean - mean_at(place)); };
  const double side = shortfall(null) > 0 ? 1 : -1;
  const double width = std::abs(place_of(1) - null);
  const double scale = std::abs(mean_at(place_of(1)) - mean_at(null));
  const double farthest = scale_.is_bounded() ? farthest_log : 1e12 * width;
  double near = null;
  double far = null + side * width;
  // A mean that is only just reached is at the end of its range.
  const double noise = (is_sufficient() ? 1e-9 : 1e-5) * scale;
  while (side * shortfall(far) > -noise) {
    if (std::abs(far - null) >= farthest) return side * infinity;
    near = std::exchange(far, null + side * std::min(farthest, 2 * std::abs(far - null)));
  }
  const double length = 2 * std::abs(far - near) + width;
  const auto in_units = [&](double share) { return shortfall(far + share * length) / scale; };
  const Interval shares = side > 0 ? Interval{-1, 0} : Interval{0, 1};
  return far + length * falling_root(in_units, -side / 4, shares, -length / width, 1e-13);
}

double ParameterLine::standard_error(double place, double observations) const {
  const double change = std::abs(place_of(1) - place_of(0)) / 100;
  const double slope = std::abs(mean_at(place + change) - mean_at(place)) / change;
  return walk_.step_sd(at(place)) / slope / std::sqrt(observations);
}

}  // namespace multistage
