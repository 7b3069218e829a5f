#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include <multistage/core/detail/vector_math.hpp>
#include <multistage/model/detail/grid_setting.hpp>
#include <multistage/model/detail/lattice_law.hpp>

namespace multistage {
namespace {

/// A sum of counts whose standard deviation is this large is interpolated between knots...
constexpr double least_smooth_sd = 24;
/// ...of which a standard deviation has this many.
constexpr double knots_per_sd = 12;
/// Within this many knots of an end of the support, the log mass bends too sharply for that.
constexpr double knots_near_end = 16;

/// The log of a sum's mass function, continued smoothly between the whole numbers.
class SmoothLogMass {
 public:
  SmoothLogMass(const ObservationModel& model, const Parameters& truth, Count size, Interval sums,
                double sd)
      : model_(model), truth_(truth), size_(size), stride_(std::floor(sd / knots_per_sd)) {
    const Support support = model.support(truth);
    inner_ = {std::max(sums.from, support.lower * size + knots_near_end * stride_),
              std::min(sums.to, support.upper * size - knots_near_end * stride_)};
    first_ = std::floor(inner_.from) - 2 * stride_;
    std::vector<double> sums_at_knots;
    for (double at = first_; at < inner_.to + 4 * stride_; at += stride_)
      sums_at_knots.push_back(at);
    knots_.resize(sums_at_knots.size());
    model.sum_log_density(truth, size, sums_at_knots, knots_);
  }

  double at(double sum) const {
    if (sum < inner_.from || sum > inner_.to) {
      const std::array<double, 2> sums{std::floor(sum), std::floor(sum) + 1};
      std::array<double, 2> logs{};
      model_.sum_log_density(truth_, size_, sums, logs);
      return logs[0] + (sum - sums[0]) * (logs[1] - logs[0]);
    }
    // Everett's formula, through six knots.
    const double place = (sum - first_) / stride_;
    const auto knot = static_cast<Count>(place);
    const auto term = [&](double u, const double* y) {
      const double second = y[1] - 2 * y[0] + y[-1];
      const double fourth = y[2] - 4 * y[1] + 6 * y[0] - 4 * y[-1] + y[-2];
      return u * (y[0] + (u * u - 1) * (second * (1.0 / 6) + (u * u - 4) * fourth * (1.0 / 120)));
    };
    return term(knot + 1 - place, &knots_[knot]) + term(place - knot, &knots_[knot + 1]);
  }

 private:
  const ObservationModel& model_;
  const Parameters& truth_;
  Count size_;
  double stride_;
  Interval inner_;
  double first_ = 0;
  std::vector<double> knots_;
};

class SplitLattice final : public GridLaw {
 public:
  explicit SplitLattice(const GridSetting& setting)
      : setting_(setting),
        lattice_(*setting.walk.lattice()),
        spacing_(setting.grid.spacing),
        splitter_(setting.splitter(setting.grid.spacing)) {}

  SparseLaw of(Count size) override {
    if (auto terms = smooth(size)) return std::move(*terms);
    if (!law_) law_.emplace(setting_.walk, setting_.truth, setting_.grid.cutoff);
    const auto law = law_->of(size);
    return split(*law, lattice_.step, lattice_.drift * size);
  }

 private:
  /// Of atoms at origin + step * k.
  SparseLaw split(const Weights& law, double step, double origin) const {
    const auto position = [&](Count k) { return step * k + origin; };
    SparseLaw terms;
    if (step > 2 * spacing_) {
      terms.nodes.reserve(2 * law.size());
      terms.masses.reserve(2 * law.size());
      for (Count k = law.first; k < law.end(); ++k)
        splitter_.add_rising(position(k), law[k], terms);
      return terms;
    }
    // Every node in range gets some mass.
    Weights dense;
    for (const Count end : {law.first, law.end() - 1}) {
      splitter_.split(position(end), 0,
                      [&](Count node, double /*mass*/) { dense.cover(node, node + 1); });
    }
    for (Count k = law.first; k < law.end(); ++k) {
      splitter_.split(position(k), law[k], [&](Count node, double mass) { dense[node] += mass; });
    }
    terms.nodes.resize(dense.size());
    std::iota(terms.nodes.begin(), terms.nodes.end(), dense.first);
    terms.masses = std::move(dense.values);
    return terms;
  }

  /// The quick way, where the counts' masses change slowly: as a density, on a grid that may be
  /// finer. Nothing if its values there do not sum to 1.
  std::optional<SparseLaw> smooth(Count size) {
    const ObservationModel& model = *setting_.walk.problem().model;
    const auto& line = setting_.walk.statistic().on_sum();
    if (!line || !model.has_sum_law()) return std::nullopt;
    const Moments step = setting_.walk.moments(setting_.truth);
    const double sd = std::sqrt(step.variance * size);
    const double fine = spacing_ / std::ceil(8 * spacing_ / sd);
    // Where the points are too far apart to pass for a density, each is still interpolated.
    const bool by_lattice_points = fine < 2 * lattice_.step;
    if (sd < (by_lattice_points ? 3 : 1) * least_smooth_sd * lattice_.step) return std::nullopt;
    const double gap = by_lattice_points ? lattice_.step : fine;

    const Moments count{(step.mean - line->drift) / line->slope,
                        step.variance / (lattice_.step * lattice_.step)};
    const Interval sums = likely_sums(model, setting_.truth, size, count, setting_.grid.cutoff);
    const SmoothLogMass log_mass(model, setting_.truth, size, sums, sd / lattice_.step);
    const auto [low, high] = std::minmax({line->slope * sums.from, line->slope * (sums.to - 1)});
    // The values are at gap * k, from the position of a sum of 0 or from node 0.
    const double origin = by_lattice_points ? 0 : line->drift * size;
    Weights density;
    density.cover(std::llround(std::ceil((low + origin) / gap - 1e-6)),
                  std::llround(std::floor((high + origin) / gap)) + 1);
    for (Count k = density.first; k < density.end(); ++k)
      density[k] =
          log_mass.at(std::clamp((k * gap - origin) / line->slope, sums.from, sums.to - 1));
    exponentiate(density.values);
    const double total = density.total();
    if (!(std::abs(total * gap / lattice_.step - 1) < 1e-6 + 100 * setting_.grid.cutoff))
      return std::nullopt;
    if (by_lattice_points) {
      density.normalise();
      return split(density, gap, line->drift * size);
    }
    Weights spread;
    spread.add_convolution(-1, setting_.spread(fine, total), density);
    return split(spread, fine, 0);
  }

  GridSetting setting_;
  Walk::PositionLattice lattice_;
  double spacing_;
  Splitter splitter_;
  std::optional<LatticeLaw> law_;
};

}  // namespace

std::unique_ptr<GridLaw> make_split_lattice(const GridSetting& setting) {
  return std::make_unique<SplitLattice>(setting);
}

}  // namespace multistage
