#include <numeric>

#include <multistage/model/comb_law.hpp>
#include <multistage/model/grid_setting.hpp>

namespace multistage {
namespace {

class SplitComb final : public GridLaw {
 public:
  explicit SplitComb(const GridSetting& setting)
      : comb_(*setting.walk.comb()),
        spacing_(setting.grid.spacing),
        splitter_(setting.splitter(setting.grid.spacing)),
        law_(setting.walk, setting.truth, setting.grid.cutoff) {}

  Taps of(Count size) override {
    const auto law = law_.of(size);
    const auto position = [&](Count k) { return comb_.step * k + comb_.drift * size; };
    Taps taps;
    if (comb_.step > 2 * spacing_) {
      taps.nodes.reserve(2 * law->size());
      taps.masses.reserve(2 * law->size());
      for (Count k = law->first; k < law->end(); ++k)
        splitter_.add_rising(position(k), (*law)[k], taps);
      return taps;
    }
    // Every node in range gets some mass.
    Weights dense;
    for (const Count end : {law->first, law->end() - 1}) {
      splitter_.split(position(end), 0,
                      [&](Count node, double /*mass*/) { dense.cover(node, node + 1); });
    }
    for (Count k = law->first; k < law->end(); ++k) {
      splitter_.split(position(k), (*law)[k],
                      [&](Count node, double mass) { dense[node] += mass; });
    }
    taps.nodes.resize(dense.size());
    std::iota(taps.nodes.begin(), taps.nodes.end(), dense.first);
    taps.masses = std::move(dense.values);
    return taps;
  }

 private:
  Walk::Comb comb_;
  double spacing_;
  Splitter splitter_;
  CombLaw law_;
};

}  // namespace

std::unique_ptr<GridLaw> make_grid_law(const Walk& walk, const Parameters& truth,
                                       const Grid& grid) {
  const Problem& problem = walk.problem();
  GridSetting setting{walk, truth, grid};
  if (walk.is_log_ratio()) {
    if (truth == problem.hypotheses[0].parameters) setting.tilt = 1;
    if (truth == problem.hypotheses[1].parameters) setting.tilt = -1;
    setting.reach = 2 * evidence_needed(problem) + 60;
  }
  if (walk.comb()) return std::make_unique<SplitComb>(setting);
  if (walk.statistic().on_sum() && problem.model->has_sum_law()) {
    return make_integrated_sum(setting);
  }
  return make_convolved(setting);
}

}  // namespace multistage
