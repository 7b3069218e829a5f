#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numbers>
#include <utility>

#include <boost/math/tools/toms748_solve.hpp>
#include <fmt/format.h>

#include <multistage/asymptotic/critical.hpp>
#include <multistage/asymptotic/sampler.hpp>
#include <multistage/core/error.hpp>

namespace multistage::asymptotic {
namespace {

Sampler::Stage begin_boldly(Count size) {
  return {size, {.repeat = static_cast<Count>(std::ceil(std::sqrt(size)))}};
}

/// n(x, zeta(x)). The paper prints sqrt(h / x) for the first term, which fails Lemma A.2.
Count bold_size(double distance, double drift, double cost_ratio) {
  const double squared = std::min(cost_ratio / std::sqrt(distance), 1.5 * std::log1p(distance));
  return stage_size(distance, drift, -std::sqrt(squared));
}

}  // namespace

double crossing_time(double distance, double drift, double z) {
  // The root of drift r^2 + z r = distance, in whichever form does not cancel.
  const double radical = std::sqrt(z * z + 4 * distance * drift);
  const double root = z > 0 ? 2 * distance / (radical + z) : (radical - z) / (2 * drift);
  return root * root;
}

Count stage_size(double distance, double drift, double z) {
  // A time that is whole but for rounding must not cost a further observation.
  const double time = crossing_time(distance, drift, z) * (1 - 1e-12);
  if (!(time > 1)) return 1;
  return time < largest_stage ? static_cast<Count>(std::ceil(time)) : largest_stage;
}

double remainder_bound(double distance, double drift) {
  return 4 * std::sqrt(distance * std::log1p(distance) / drift);
}

double inverse_remainder_bound(double remainder, double drift) {
  const double target = drift * remainder * remainder / 16;  // Of x log(x + 1).
  if (!(target > 0) || std::isinf(target)) return target;
  const auto miss = [&](double x) { return x * std::log1p(x) - target; };
  const double low = std::sqrt(target) / 2;
  std::uintmax_t steps = 200;
  const auto root = boost::math::tools::toms748_solve(
      miss, low, 4 * low + 2 * target, boost::math::tools::eps_tolerance<double>(), steps);
  return root.first;
}

double closed_form_quantile(double distance, double drift, double cost_ratio) {
  const double scale = 2 * std::numbers::pi * drift * drift * drift * cost_ratio * cost_ratio;
  return scale > 0 ? std::sqrt(std::log1p(distance / scale)) : infinity;
}

Sampler::Sampler(double drift, int stages, bool ends_boldly, std::function<Count(double)> last_size)
    : drift_(drift), stages_(stages), ends_boldly_(ends_boldly), last_size_(std::move(last_size)) {
  if (!(drift > 0)) {
    throw InputError(fmt::format(
        "the drift is {}, but must be positive, or the boundary may never be reached", drift));
  }
  if (stages < 1 || stages > max_planned_stages) {
    throw InputError(
        fmt::format("stages is {}, but must be from 1 to {}", stages, max_planned_stages),
        "stages");
  }
}

Sampler Sampler::bold(Count size) {
  if (size < 1 || size > largest_stage) {
    throw InputError(fmt::format("size is {}, but must be from 1 to {}", size, largest_stage),
                     "size");
  }
  return {1, 1, true, [size](double) { return size; }};
}

Sampler Sampler::o(double drift, int stages, double cost_ratio) {
  return {drift, stages, true, [=](double x) { return bold_size(x, drift, cost_ratio); }};
}

Sampler Sampler::o(double drift, int stages, std::function<double(double)> cost_ratio) {
  return {drift, stages, true, [=, h = std::move(cost_ratio)](double x) {
            double initial = x;
            for (int k = 1; k < stages; ++k) initial = inverse_remainder_bound(initial, drift);
            return bold_size(x, drift, h(initial));
          }};
}

Sampler Sampler::o_with_quantile(double drift, int stages, double z) {
  return {drift, stages, true, [=](double x) { return stage_size(x, drift, z); }};
}

Sampler Sampler::plus(double drift, int stages, double z) {
  Sampler sampler = o_with_quantile(drift, stages, z);
  sampler.ends_boldly_ = false;
  return sampler;
}

Sampler::Stage Sampler::next(double distance, Progress progress) const {
  if (progress.repeat > 0) return {progress.repeat, {.repeat = progress.repeat}};
  if (progress.planned > 1) {
    const int after = progress.planned - 1;
    const double z = std::sqrt((1 - std::ldexp(1.0, -after)) * std::log1p(distance));
    return {stage_size(distance, drift_, z), {.planned = after}};
  }
  if (progress.planned == 1) {
    const Count size = last_size_(distance);
    return ends_boldly_ ? begin_boldly(size) : Stage{size, {}};
  }
  return begin_boldly(stage_size(distance, drift_, -std::sqrt(std::log1p(distance))));
}

}  // namespace multistage::asymptotic
