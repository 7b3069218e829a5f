#include <algorithm>
#include <cmath>

#include <multistage/model/sides.hpp>

namespace multistage {

Parameters mirrored(const Problem& problem, const Parameters& point) {
  Parameters image = problem.hypotheses.front().parameters;
  if (auto own = problem.model->mirror_image(image, point)) return *own;
  for (std::size_t i = 0; i < std::min(image.size(), point.size()); ++i) {
    if (point[i] == image[i]) continue;
    // To 14 digits of the larger, so that the image of 0.4 about 0.3 is 0.2, and that of 0.6 is 0.
    const double larger = std::max(std::abs(image[i]), std::abs(point[i]));
    const double scale =
        std::pow(10.0, std::clamp(13 - std::floor(std::log10(larger)), -300.0, 300.0));
    image[i] = std::round((2 * image[i] - point[i]) * scale) / scale;
  }
  return image;
}

Problem both_sides(Problem problem) {
  if (problem.sides == 1) return problem;
  problem.sides = 1;
  Hypothesis& second = problem.hypotheses[1];
  second.prior /= 2;
  if (!second.error_target) second.losses = {second.penalty, 0, 0};
  Hypothesis image = second;
  image.name += " (other side)";
  image.parameters = mirrored(problem, second.parameters);
  problem.hypotheses.push_back(std::move(image));
  return problem;
}

}  // namespace multistage
