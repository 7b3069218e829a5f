#include <algorithm>
#include <bit>
#include <cmath>

#include <multistage/core/detail/fourier.hpp>
#include <multistage/core/detail/size_cache.hpp>
#include <multistage/core/error.hpp>
#include <multistage/model/detail/grid_setting.hpp>
#include <multistage/model/detail/quadrature.hpp>

namespace multistage {
namespace {

/// Convolves one observation's law with itself. The spread of a sum of n grows as sqrt(n), and so
/// does the spacing on which it is held, up to that of the grid.
class Convolved final : public GridLaw {
 public:
  explicit Convolved(const GridSetting& setting) : setting_(setting), levels_(levels_for(setting)) {
    const auto step = [&](std::span<const double> values, std::span<double> out) {
      setting.walk.statistic().increments(values, out);
    };
    const Splitter splitter = setting.splitter(spacing(0));
    const auto atoms = discretise(*setting.walk.problem().model, setting.truth, step,
                                  {setting.grid.cutoff * 1e-2, spacing(0), setting.reach});
    Weights single;
    const auto [low, high] = std::minmax_element(
        atoms.begin(), atoms.end(), [](const Atom& a, const Atom& b) { return a.value < b.value; });
    const auto add = [&](Count node, double mass) { single[node] += mass; };
    for (const double end : {low->value, high->value}) {
      splitter.split(end, 0, [&](Count node, double /*mass*/) { cover(single, node); });
    }
    for (const Atom& atom : atoms) splitter.split(atom.value, atom.mass, add);
    single.trim(setting.grid.cutoff * 1e-4);
    known_.insert(1, std::move(single));
  }

  SparseLaw of(Count size) override {
    const Weights law = at_level(size, levels_);
    SparseLaw terms{{}, law.values};
    for (Count node = law.first; node < law.end(); ++node) terms.nodes.push_back(node);
    return terms;
  }

  double splits(Count size) override { return splits_at(size, levels_); }

 private:
  static int level_of(Count size) { return (std::bit_width<std::uint64_t>(size) - 1) / 2; }
  /// The grid suits the hypothesis whose steps are shortest. Longer steps lose less by splitting.
  static int levels_for(const GridSetting& setting) {
    const double wider = setting.walk.step_sd(setting.truth) / setting.walk.step_sds().from;
    return std::max(0, level_of(setting.grid.typical_size) + 2 -
                           (wider >= 2 ? std::ilogb(std::min(wider, 1e9)) : 0));
  }
  double spacing(int level) const { return std::ldexp(setting_.grid.spacing, level - levels_); }

  /// Follows `at_level` and `sum_of`.
  double splits_at(Count size, int level) const {
    const auto one_split = [&](int on) { return std::ldexp(1.0, 2 * (on - levels_)); };
    const int own = std::min(level_of(size), levels_);
    const Count part = first_part(size);
    double total = size == 1          ? one_split(0)
                   : 2 * part == size ? 2 * splits_at(part, own)
                                      : splits_at(part, own) + splits_at(size - part, own);
    for (int on = own + 1; on <= level; ++on) total += one_split(on);
    return total;
  }

  static void cover(Weights& law, Count node) {
    constexpr Count max_nodes = 4'000'000;
    if (!law.values.empty() && node - law.first > max_nodes) {
      throw InputError(
          "one observation is spread too widely to tabulate; bring the hypotheses "
          "closer, or use a family with lighter tails");
    }
    law.cover(node, node + 1);
  }

  Weights at_level(Count size, int level) {
    Weights law = *known_.of(size, [&] { return sum_of(size); });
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

  Weights sum_of(Count size) {
    const Count part = first_part(size);
    const int level = std::min(level_of(size), levels_);
    const Weights rest = at_level(size - part, level);
    const Weights other = at_level(part, level);
    Weights law = convolve_by_fourier(rest, other, setting_.grid.cutoff * 1e-2).value_or(Weights{});
    if (law.values.empty()) law.add_convolution(rest.first, rest.values, other);
    if (std::isfinite(setting_.reach)) {
      hold_within(law, static_cast<Count>(std::ceil(setting_.reach / spacing(level))));
    }
    law.trim(setting_.grid.cutoff * 1e-2);
    law.normalise();
    law.values.shrink_to_fit();
    return law;
  }

  static void hold_within(Weights& law, Count last) {
    Weights held;
    held.cover(std::clamp(law.first, -last, last), std::clamp(law.end() - 1, -last, last) + 1);
    for (Count node = law.first; node < law.end(); ++node) {
      held[std::clamp(node, -last, last)] += law[node];
    }
    law = std::move(held);
  }

  GridSetting setting_;
  int levels_;  ///< How often the grid's spacing is halved for a single observation.
  SizeCache<Weights> known_{16'000'000, true};
};

}  // namespace

std::unique_ptr<GridLaw> make_convolved(const GridSetting& setting) {
  return std::make_unique<Convolved>(setting);
}

}  // namespace multistage
