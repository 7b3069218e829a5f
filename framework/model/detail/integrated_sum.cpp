#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include <boost/math/quadrature/gauss.hpp>
#include <fmt/format.h>

#include <multistage/core/detail/vector_math.hpp>
#include <multistage/core/error.hpp>
#include <multistage/model/detail/grid_setting.hpp>

namespace multistage {
namespace {

/// Integrates the model's density of the sum, cell by cell.
class IntegratedSum final : public GridLaw {
 public:
  explicit IntegratedSum(const GridSetting& setting)
      : setting_(setting),
        model_(*setting.walk.problem().model),
        line_(*setting.walk.statistic().on_sum()),
        support_(model_.support(setting.truth)),
        moments_(setting.walk.moments(setting.truth)) {}

  SparseLaw of(Count size) override {
    size_ = size;
    sums_.clear();
    widths_.clear();
    const double sd = std::sqrt(moments_.variance * size);
    const double mean = (moments_.mean - line_.drift) * size / line_.slope;
    const double sum_sd = sd / std::abs(line_.slope);
    const Interval sums{last_sum(mean, -sum_sd, support_.lower * size),
                        last_sum(mean, sum_sd, support_.upper * size)};
    if (auto terms = sampled(sums, sd)) return std::move(*terms);
    lay_out(sums.from, sums.to, sum_sd);
    masses_.resize(sums_.size());
    model_.sum_log_density(setting_.truth, size, sums_, masses_);
    exponentiate(masses_);
    const double total = dot(widths_, masses_.data());
    if (!(std::abs(total - 1) < 1e-4)) {
      throw ModelError(
          fmt::format("the density that {} gives for a sum of {} integrates to {}, "
                      "but must integrate to 1; a check of the family may tell why",
                      model_.name(), size, total));
    }
    const Splitter splitter = setting_.splitter(setting_.grid.spacing);
    SparseLaw terms;
    for (std::size_t n = 0; n < sums_.size(); ++n) {
      const std::size_t i = line_.slope > 0 ? n : sums_.size() - 1 - n;
      splitter.add_rising(position(sums_[i]), masses_[i] * widths_[i] / total, terms);
    }
    return terms;
  }

 private:
  double position(double sum) const { return line_.slope * sum + line_.drift * size_; }

  /// The quick way, for a density that is smooth across many cells: its value at each node, spread
  /// as splitting would spread it. Nothing if those values do not sum to 1.
  std::optional<SparseLaw> sampled(const Interval& sums, double sd) {
    const double spacing = setting_.grid.spacing;
    const auto [low, high] = std::minmax({position(sums.from), position(sums.to)});
    constexpr double max_nodes = 1e5;
    const bool is_far = std::max(-low, high) > std::max(setting_.reach, max_nodes * spacing);
    if (spacing > sd / 6 || is_far) return std::nullopt;
    const auto first = static_cast<Count>(std::floor(low / spacing + 1e-6)) + 1;
    const auto count = static_cast<Count>(std::ceil(high / spacing - 1e-6)) - first;
    std::vector<double> density =
        log_densities(first, count, static_cast<Count>(sd / spacing / 12));
    exponentiate(density);
    const double total = sum(density);
    if (!(std::abs(total * spacing / std::abs(line_.slope) - 1) < 2e-8)) return std::nullopt;

    SparseLaw terms{std::vector<Count>(count + 2), std::vector<double>(count + 2)};
    std::iota(terms.nodes.begin(), terms.nodes.end(), first - 1);
    convolve_add(setting_.spread(spacing, total), density, terms.masses.data());
    return terms;
  }

  /// At `count` nodes from `first`. Away from the ends, where the support may end too, the model is
  /// asked at every `stride`-th node, and a quintic gives the rest.
  std::vector<double> log_densities(Count first, Count count, Count stride) {
    const auto ask = [&](Count from, Count step, std::span<double> out) {
      std::vector<double> sums(out.size());
      for (Count i = 0; i < std::ssize(out); ++i) {
        sums[i] =
            ((first + from + i * step) * setting_.grid.spacing - line_.drift * size_) / line_.slope;
      }
      model_.sum_log_density(setting_.truth, size_, sums, out);
    };
    std::vector<double> result(count);
    const Count knots = stride < 3 ? 0 : (count - 1) / stride + 1;
    const auto margin = [&](bool at_lower_sums) {
      return std::isfinite(at_lower_sums ? support_.lower : support_.upper) ? 16 : 2;
    };
    const Count first_knot = margin(line_.slope > 0);
    const Count last_knot = knots - 1 - margin(line_.slope < 0);
    if (last_knot <= first_knot) {
      ask(0, 1, result);
      return result;
    }
    ask(0, 1, std::span(result).first(first_knot * stride));
    ask(last_knot * stride, 1, std::span(result).subspan(last_knot * stride));
    std::vector<double> at_knots(knots);
    ask(0, stride, at_knots);
    for (Count phase = 0; phase < stride; ++phase) {
      std::array<double, 6> lagrange{1, 1, 1, 1, 1, 1};
      for (int j = 0; j < 6; ++j) {
        for (int k = 0; k < 6; ++k)
          lagrange[j] *= k == j ? 1 : (2.0 * stride + phase - k * stride) / ((j - k) * stride);
      }
      for (Count knot = first_knot; knot < last_knot; ++knot) {
        result[knot * stride + phase] =
            std::inner_product(lagrange.begin(), lagrange.end(), &at_knots[knot - 2], 0.0);
      }
    }
    return result;
  }

  /// The sum, from `mean` in steps of about `stride` towards `end`, past which little mass lies.
  double last_sum(double mean, double stride, double end) const {
    for (double distance = 5;; distance *= 1.1) {
      const double at = mean + distance * stride;
      if ((at - end) * stride >= 0) return end;
      double log_density = 0;
      model_.sum_log_density(setting_.truth, size_, {&at, 1}, {&log_density, 1});
      if (log_density + std::log(std::abs(stride) / setting_.grid.cutoff) < 0) return at;
    }
  }

  template <unsigned points>
  void add_rule(double from, double to) {
    using Rule = boost::math::quadrature::gauss<double, points>;
    const double half = (to - from) / 2;
    const auto add = [&](double abscissa, double weight) {
      sums_.push_back(from + half * (1 + abscissa));
      widths_.push_back(half * weight);
    };
    for (std::size_t i = Rule::abscissa().size(); i-- > points % 2;) {
      add(-Rule::abscissa()[i], Rule::weights()[i]);
    }
    for (std::size_t i = 0; i < Rule::abscissa().size(); ++i) {
      add(Rule::abscissa()[i], Rule::weights()[i]);
    }
  }

  /// Quadrature rules over [from, to], none across a node, and ever narrower towards an end of the
  /// support, where the density may be infinite.
  void lay_out(double from, double to, double sd) {
    const double cell = setting_.grid.spacing / std::abs(line_.slope);
    const double zero = -line_.drift * size_ / line_.slope;  // The sum at node 0.
    const double lower = support_.lower * size_;
    const double upper = support_.upper * size_;
    const auto near = [&](double end) {
      return std::isfinite(end) ? std::max(1e-15 * std::abs(end), 1e-80 * sd) : 0.0;
    };
    from = std::max(from, lower + near(lower));
    to = std::min(to, upper - near(upper));
    const double reach = setting_.reach / std::abs(line_.slope);
    for (double at = from; at < to;) {
      const double room = std::min(at - lower, (upper - at) / 2);
      const double node = zero + cell * (std::floor((at - zero) / cell + 1e-6) + 1);
      double next = std::min(to, at + std::min(sd / 2, room));
      if (at < zero - reach) {
        next = std::min(next, zero - reach);
      } else if (at < zero + reach) {
        next = std::min(next, node);
      }
      if (!(next > at)) break;
      if (next - at < std::min(sd, room) / 12) {
        add_rule<2>(at, next);
      } else {
        add_rule<7>(at, next);
      }
      at = next;
    }
  }

  GridSetting setting_;
  const ObservationModel& model_;
  Statistic::Line line_;
  Support support_;
  Moments moments_;
  Count size_ = 0;
  std::vector<double> sums_;
  std::vector<double> widths_;
  std::vector<double> masses_;
};

}  // namespace

std::unique_ptr<GridLaw> make_integrated_sum(const GridSetting& setting) {
  return std::make_unique<IntegratedSum>(setting);
}

}  // namespace multistage
