#include <algorithm>
#include <bit>
#include <cmath>
#include <map>

#include <boost/math/quadrature/gauss.hpp>
#include <fmt/format.h>

#include <multistage/core/error.hpp>
#include <multistage/core/vector_math.hpp>
#include <multistage/model/comb_law.hpp>
#include <multistage/model/grid_law.hpp>
#include <multistage/model/quadrature.hpp>

namespace multistage {
namespace {

/// What the three kinds of law share.
struct Setting {
  const Walk& walk;
  Parameters truth;
  Grid grid;
  double tilt = 0;
  /// A likelihood ratio that has moved this far comes back with negligible probability.
  double reach = infinity;

  Splitter splitter(double spacing) const { return {spacing, tilt, reach}; }
};

class SplitComb final : public GridLaw {
 public:
  explicit SplitComb(const Setting& setting)
      : comb_(*setting.walk.comb()),
        splitter_(setting.splitter(setting.grid.spacing)),
        law_(setting.walk, setting.truth, setting.grid.cutoff) {}

  Taps of(Count size) override {
    const auto law = law_.of(size);
    Taps taps;
    for (Count k = law->first; k < law->end(); ++k) {
      splitter_.add_rising(comb_.step * k + comb_.drift * size, (*law)[k], taps);
    }
    return taps;
  }

 private:
  Walk::Comb comb_;
  Splitter splitter_;
  CombLaw law_;
};

/// Integrates the model's density of the sum, cell by cell.
class IntegratedSum final : public GridLaw {
 public:
  explicit IntegratedSum(const Setting& setting)
      : setting_(setting),
        model_(*setting.walk.problem().model),
        line_(*setting.walk.statistic().on_sum()),
        support_(model_.support(setting.truth)),
        moments_(setting.walk.moments(setting.truth)) {}

  Taps of(Count size) override {
    size_ = size;
    sums_.clear();
    widths_.clear();
    const double sd = std::sqrt(moments_.variance * size);
    const double mean = (moments_.mean - line_.drift) * size / line_.slope;
    const double sum_sd = sd / std::abs(line_.slope);
    lay_out(last_sum(mean, -sum_sd, support_.lower * size),
            last_sum(mean, sum_sd, support_.upper * size), sum_sd);
    masses_.resize(sums_.size());
    model_.sum_log_density(setting_.truth, size, sums_, masses_);
    exponentiate(masses_);
    const double total = dot(widths_, masses_.data());
    if (!(std::abs(total - 1) < 1e-4)) {
      throw ModelError(
          fmt::format("the density that {} gives for a sum of {} integrates to {}, "
                      "but must integrate to 1; 'plugins check' may tell why",
                      model_.name(), size, total));
    }
    const Splitter splitter = setting_.splitter(setting_.grid.spacing);
    Taps taps;
    for (std::size_t n = 0; n < sums_.size(); ++n) {
      const std::size_t i = line_.slope > 0 ? n : sums_.size() - 1 - n;
      splitter.add_rising(position(sums_[i]), masses_[i] * widths_[i] / total, taps);
    }
    return taps;
  }

 private:
  double position(double sum) const { return line_.slope * sum + line_.drift * size_; }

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

  Setting setting_;
  const ObservationModel& model_;
  Statistic::Line line_;
  Support support_;
  Moments moments_;
  Count size_ = 0;
  std::vector<double> sums_;
  std::vector<double> widths_;
  std::vector<double> masses_;
};

/// Convolves one observation's law with itself. The spread of a sum of n grows as sqrt(n), and so
/// does the spacing on which it is held, up to that of the grid.
class Convolved final : public GridLaw {
 public:
  explicit Convolved(const Setting& setting)
      : setting_(setting), levels_(level_of(setting.grid.typical_size) + 2) {
    const auto step = [&](std::span<const double> values, std::span<double> out) {
      setting.walk.statistic().increments(values, out);
    };
    const Splitter splitter = setting.splitter(spacing(0));
    const auto atoms = discretise(*setting.walk.problem().model, setting.truth, step,
                                  {setting.grid.cutoff * 1e-2, spacing(0), setting.reach});
    Weights& single = known_[1];
    const auto [low, high] = std::minmax_element(
        atoms.begin(), atoms.end(), [](const Atom& a, const Atom& b) { return a.value < b.value; });
    const auto add = [&](Count node, double mass) { single[node] += mass; };
    for (const double end : {low->value, high->value}) {
      splitter.split(end, 0, [&](Count node, double /*mass*/) { cover(single, node); });
    }
    for (const Atom& atom : atoms) splitter.split(atom.value, atom.mass, add);
    single.trim(setting.grid.cutoff * 1e-4);
  }

  Taps of(Count size) override {
    const Weights law = at_level(size, levels_);
    Taps taps{{}, law.values};
    for (Count node = law.first; node < law.end(); ++node) taps.nodes.push_back(node);
    return taps;
  }

 private:
  static int level_of(Count size) { return (std::bit_width<std::uint64_t>(size) - 1) / 2; }
  double spacing(int level) const { return std::ldexp(setting_.grid.spacing, level - levels_); }

  static void cover(Weights& law, Count node) {
    constexpr Count most_nodes = 4'000'000;
    if (!law.values.empty() && node - law.first > most_nodes) {
      throw InputError(
          "one observation is spread too widely to tabulate; bring the hypotheses "
          "closer, or use a family with lighter tails");
    }
    law.cover(node, node + 1);
  }

  Weights at_level(Count size, int level) {
    Weights law = sum_of(size);
    for (int from = std::min(level_of(size), levels_); from < level; ++from) {
      const double upper = setting_.splitter(spacing(from + 1)).upper_share(0.5);
      Weights coarse;
      coarse.cover(law.first >> 1, (law.end() >> 1) + 1);
      for (Count node = law.first; node < law.end(); ++node) {
        const double moved = (node & 1) != 0 ? law[node] * upper : 0;
        coarse[node >> 1] += law[node] - moved;
        coarse[(node + 1) >> 1] += moved;
      }
      law = std::move(coarse);
    }
    return law;
  }

  const Weights& sum_of(Count size) {
    if (const auto found = known_.find(size); found != known_.end()) return found->second;
    const Count lowest_bit = size & -size;
    const Count part = lowest_bit == size ? size / 2 : lowest_bit;
    const int level = std::min(level_of(size), levels_);
    const Weights rest = at_level(size - part, level);
    Weights law;
    law.add_convolution(rest.first, rest.values, at_level(part, level));
    if (std::isfinite(setting_.reach)) {
      hold_within(law, static_cast<Count>(std::ceil(setting_.reach / spacing(level))));
    }
    law.trim(setting_.grid.cutoff * 1e-2);
    law.normalise();
    law.values.shrink_to_fit();
    return known_[size] = std::move(law);
  }

  static void hold_within(Weights& law, Count last) {
    Weights held;
    held.cover(std::clamp(law.first, -last, last), std::clamp(law.end() - 1, -last, last) + 1);
    for (Count node = law.first; node < law.end(); ++node) {
      held[std::clamp(node, -last, last)] += law[node];
    }
    law = std::move(held);
  }

  Setting setting_;
  int levels_;  ///< How often the grid's spacing is halved for a single observation.
  std::map<Count, Weights> known_;
};

}  // namespace

std::unique_ptr<GridLaw> make_grid_law(const Walk& walk, const Parameters& truth,
                                       const Grid& grid) {
  const Problem& problem = walk.problem();
  Setting setting{walk, truth, grid};
  if (walk.is_log_ratio()) {
    if (truth == problem.hypotheses[0].parameters) setting.tilt = 1;
    if (truth == problem.hypotheses[1].parameters) setting.tilt = -1;
    setting.reach = 2 * evidence_needed(problem) + 60;
  }
  if (walk.comb()) return std::make_unique<SplitComb>(setting);
  if (walk.statistic().on_sum() && problem.model->has_sum_law()) {
    return std::make_unique<IntegratedSum>(setting);
  }
  return std::make_unique<Convolved>(setting);
}

}  // namespace multistage
