#include <algorithm>
#include <cmath>

#include <multistage/design/detail/schedule_builder.hpp>

namespace multistage {

void ScheduleBuilder::add(double first, double step, std::span<const Count> sizes,
                          std::span<const double> gains) {
  const auto goes_on = [&](Count i) { return i >= 0 && i < std::ssize(sizes) && sizes[i] > 0; };
  const auto overhang = [&](Count end, Count inner) {
    if (gains.empty() || !goes_on(inner) || !(gains[inner] > gains[end])) return 0.5;
    double slope = gains[inner] - gains[end];
    // With small stages the gain meets zero almost as a parabola does.
    if (const Count next = 2 * inner - end; goes_on(next)) {
      const double bend = std::clamp((gains[next] - gains[inner] - slope) / 2, 0.0, 0.99 * slope);
      slope -= bend;
      slope = (slope + std::sqrt(std::max(0.0, slope * slope - 4 * bend * gains[end]))) / 2;
    }
    return std::clamp(gains[end] / slope, 0.01, 0.99);
  };
  for (Count i = 0; i < std::ssize(sizes); ++i) {
    if (!goes_on(i)) continue;
    const double edge = first + step * (i - (goes_on(i - 1) ? 0.5 : overhang(i, i + 1)));
    if (!goes_on(i - 1)) fill_to(edge);
    result_.append(edge, Action::take(sizes[i]));
    if (!goes_on(i + 1)) done_ = first + step * (i + overhang(i, i - 1));
  }
}

void ScheduleBuilder::fill_to(double position) {
  std::size_t index = otherwise_.index_of(done_);
  result_.append(done_, otherwise_.actions()[index]);
  for (; index < otherwise_.edges().size() && otherwise_.edges()[index] < position; ++index) {
    result_.append(otherwise_.edges()[index], otherwise_.actions()[index + 1]);
  }
}

Schedule ScheduleBuilder::finish() && {
  fill_to(infinity);
  return std::move(result_);
}

}  // namespace multistage
