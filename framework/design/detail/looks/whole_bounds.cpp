#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include <multistage/design/detail/looks/whole_bounds.hpp>

namespace multistage {
namespace {

/// The risk is saw-toothed in the timing, so the search climbs this share above its ceiling.
constexpr double ridge = 0.06;
/// Timings are tried about this share of the greatest size apart, and the best is then refined.
constexpr double timing_resolution = 1.0 / 200;

class WholeBoundsSearch {
 public:
  WholeBoundsSearch(const BayesBounds::Setting& setting, const Timings& timings,
                    const ErrorPair& multipliers)
      : setting_(setting),
        recursion_(setting.recursion),
        timings_(timings),
        multipliers_(multipliers),
        targets_(error_targets(setting.walk.problem())) {}

  std::optional<Looks> run(Timing start, double work) {
    const double before = recursion_.work();
    max_work_ = before + 0.15 * work;
    raise_bound(start);
    Timing larger = start;
    constexpr int max_growths = 60;
    for (int growths = 0; !best_ && growths < max_growths; ++growths) {
      round_off(larger);
      larger = timings_.grown(larger, 1.02);
    }
    const double priced = multipliers_[0] * targets_[0] + multipliers_[1] * targets_[1];
    const auto ranked = timings_by_risk(setting_, timings_, start, multipliers_,
                                        least_cost() + priced, recursion_.work() + 0.2 * work);
    max_work_ = before + (recursion_.is_two_sided() ? 0.9 : 0.4) * work;
    for (std::size_t i = 0;
         i < ranked.size() && !is_spent() && ranked[i].first - priced < least_cost(); ++i)
      round_off(ranked[i].second);

    max_work_ = std::max(before + 0.9 * work, recursion_.work() + 0.3 * work);
    const double floor = ranked.front().first - priced;
    for (double room = 1e-4 * ranked.front().first; !recursion_.is_two_sided() && !is_spent();
         room *= 2) {
      ceiling_ = floor + room;
      for (const auto& [risk, timing] : ranked) {
        if (risk - priced >= std::min(ceiling_, least_cost()) || is_spent()) break;
        BayesBounds bayes(setting_, timing, multipliers_, true);
        excesses_.clear();
        Looks path{timing};
        explore(bayes, path, recursion_.before_first_stage(), risk - priced);
      }
      if (ceiling_ >= least_cost() || room > ranked.front().first) break;
    }
    max_work_ = recursion_.work() + 0.2 * work;
    if (best_) polish();
    return best_;
  }

 private:
  /// A bound, as a place on the axis, and the regret of moving it there.
  struct Choice {
    double place = 0;
    double regret = 0;
  };

  double least_cost() const { return best_ ? best_->cost : infinity; }
  bool is_spent() const { return recursion_.work() > max_work_; }
  bool meets(const ErrorPair& errors) const {
    return errors[0] <= targets_[0] && errors[1] <= targets_[1];
  }
  bool offer(const Looks& looks) {
    if (!meets(looks.errors) || looks.cost >= least_cost()) return false;
    best_ = looks;
    return true;
  }

  /// Moves the multipliers to where the least Lagrangian is greatest, since the search has least
  /// room there. Each test gives a plane above that function .
  void raise_bound(Timing& timing) {
    const auto lagrangian = [&](const Looks& looks, const ErrorPair& at) {
      return looks.cost + at[0] * (looks.errors[0] - targets_[0]) +
             at[1] * (looks.errors[1] - targets_[1]);
    };
    std::vector<Looks> planes;
    const auto least_at = [&](const ErrorPair& at) {
      double least = infinity;
      for (const Looks& plane : planes) least = std::min(least, lagrangian(plane, at));
      return least;
    };
    constexpr int max_rounds = 14;
    constexpr int steps = 10;
    ErrorPair trial = multipliers_;
    for (double reach = 0.7; std::ssize(planes) < max_rounds && !is_spent(); reach *= 0.8) {
      const auto risk = [&](const Timing& at) {
        return BayesBounds(setting_, at, trial, true).risk();
      };
      const Timing found =
          timings_.descend(timing, risk, 0.1, 2 * timing_resolution, [&] { return is_spent(); });
      planes.push_back(
          recursion_.follow(found, BayesBounds(setting_, found, trial, true).bounds()));
      offer(planes.back());
      if (least_at(trial) >= least_at(multipliers_))
        std::tie(multipliers_, timing) = std::pair(trial, found);
      trial = multipliers_;
      for (int i = -steps; i <= steps; ++i) {
        for (int j = -steps; j <= steps; ++j) {
          const ErrorPair at{multipliers_[0] * std::exp(reach * i / steps),
                             multipliers_[1] * std::exp(reach * j / steps)};
          if (least_at(at) > least_at(trial)) trial = at;
        }
      }
      if (trial == multipliers_) break;
    }
  }

  /// Tries the Bayes bounds, raising the multiplier of each target that they miss.
  void round_off(const Timing& timing) {
    ErrorPair losses = multipliers_;
    constexpr int tries = 6;
    for (int i = 0; i < tries; ++i) {
      const Looks looks =
          recursion_.follow(timing, BayesBounds(setting_, timing, losses, true).bounds());
      if (offer(looks) || looks.cost >= least_cost()) return;
      for (const int j : {0, 1}) {
        if (looks.errors[j] > targets_[j])
          losses[j] *= std::min(3.0, looks.errors[j] / targets_[j] * (1.03 + 0.05 * i));
      }
    }
  }

  /// The places for the efficacy bound (`side` +1) or the futility bound whose regret is under
  /// `room`.
  std::vector<Choice> choices(BayesBounds& bayes, std::size_t look,
                              const LookRecursion::Masses& masses, int side, double room) {
    const Count n = bayes.timing()[look];
    const LookBounds& own = bayes.bounds()[look];
    if (side < 0 && !setting_.has_futility) return {{-infinity}};
    // A bound further out than this share of the mass is as good as none.
    constexpr double slight = 1e-5;
    const auto edge = [&](int way) {
      const Weights& outer = masses[way > 0 ? 1 : recursion_.null()];
      const double position =
          recursion_.quantile(outer, slight * std::min(targets_[0], targets_[1]), n, way);
      return std::floor(std::clamp<double>(recursion_.axis().place(position, n), outer.first - 0.5,
                                           outer.end() - 0.5)) +
             0.5;
    };
    const auto [bottom, top] = std::minmax({edge(-1), edge(1)});
    const double start =
        std::clamp(std::floor(recursion_.axis().place(side > 0 ? own.high : own.null_to, n)) + 0.5,
                   bottom, top);
    std::vector<Choice> found{{start}};
    for (const int way : {-1, 1}) {
      for (Choice next{start + way}; next.place >= bottom && next.place <= top; next.place += way) {
        const auto cell = static_cast<Count>(next.place - way * 0.5);
        const auto [known, is_new] = excesses_.try_emplace({look, side, cell});
        for (std::size_t truth = 0; truth < masses.size(); ++truth) {
          if (is_new) known->second.push_back(bayes.excess(truth, look, cell, side > 0 ? 1 : 0));
          if (cell >= masses[truth].first && cell < masses[truth].end())
            next.regret -= way * side * masses[truth][cell] * known->second[truth];
        }
        recursion_.add_work(500);
        if (next.regret >= room) break;
        found.push_back(next);
      }
    }
    return found;
  }

  /// `masses` go on from the looks whose bounds are in `path`.
  void explore(BayesBounds& bayes, Looks& path, LookRecursion::Masses masses, double lagrangian) {
    const std::size_t look = path.bounds.size();
    const Count n = path.timing[look];
    const double earlier_cost = path.cost;
    const ErrorPair earlier_errors = path.errors;
    recursion_.take_stage(masses, n - (look > 0 ? path.timing[look - 1] : 0), path.cost);
    const auto room = [&] { return std::min(ceiling_, least_cost()) - lagrangian; };
    std::vector<std::pair<double, LookBounds>> options;
    if (look + 1 == path.timing.size()) {
      const double critical =
          recursion_.quantile(masses[recursion_.null()], targets_[0] - path.errors[0], n, 1);
      options.emplace_back(0, LookBounds{.null_to = critical, .high = critical});
    } else if (path.cost < least_cost()) {
      const auto position = [&](double place) {
        return recursion_.axis().step * place + recursion_.axis().drift * n;
      };
      const std::vector<Choice> lower = choices(bayes, look, masses, -1, room());
      for (const Choice& high : choices(bayes, look, masses, 1, room())) {
        for (const Choice& low : lower) {
          if (low.place <= high.place && low.regret + high.regret < room())
            options.emplace_back(
                low.regret + high.regret,
                LookBounds{.null_to = position(low.place), .high = position(high.place)});
        }
      }
      std::ranges::stable_sort(options, {}, [](const auto& option) { return option.first; });
    }
    for (const auto& [regret, bounds] : options) {
      if (is_spent() || (regret > 0 && regret >= room())) break;
      recursion_.add_work(3000);
      path.errors = {earlier_errors[0] + recursion_.null_error(masses, bounds, n),
                     earlier_errors[1] + recursion_.side_error(masses, bounds, n, 1)};
      if (!meets(path.errors)) continue;
      path.bounds.push_back(bounds);
      if (bounds.always_stops()) {
        offer(path);
      } else {
        LookRecursion::Masses going_on = masses;
        recursion_.remove_stopped(going_on, bounds, n);
        explore(bayes, path, std::move(going_on), lagrangian + regret);
      }
      path.bounds.pop_back();
    }
    path.cost = earlier_cost;
    path.errors = earlier_errors;
  }

  /// Moves the looks with their bounds in the same cells, and one bound at a time, while that
  /// saves.
  void polish() {
    const Axis& axis = recursion_.axis();
    for (double cost = infinity; best_->cost < cost && !is_spent();) {
      const Looks from = *best_;
      cost = from.cost;
      const auto moved = [&](const Timing& timing) {
        std::vector<LookBounds> bounds = from.bounds;
        for (std::size_t look = 0; look < bounds.size(); ++look) {
          for (const auto edge : edges)
            bounds[look].*edge += axis.drift * (timing[look] - from.timing[look]);
        }
        const Looks looks = recursion_.follow(timing, bounds);
        offer(looks);
        return meets(looks.errors) ? looks.cost : infinity;
      };
      timings_.descend(from.timing, moved, 2 * timing_resolution, 0, [&] { return is_spent(); });
      for (std::size_t move = 0;
           move < 2 * edges.size() * (best_->bounds.size() - 1) && !is_spent(); ++move) {
        std::vector<LookBounds> bounds = best_->bounds;
        LookBounds& own = bounds[move / 2 / edges.size()];
        double& edge = own.*edges[move / 2 % edges.size()];
        const bool is_futility = &edge == &own.null_from || &edge == &own.null_to;
        if (std::isinf(edge) || (is_futility && !setting_.has_futility)) continue;
        edge += move % 2 == 0 ? axis.step : -axis.step;
        if (std::ranges::is_sorted(std::array{own.low, own.null_from, own.null_to, own.high}))
          offer(recursion_.follow(best_->timing, bounds));
      }
    }
  }

  static constexpr std::array edges{&LookBounds::low, &LookBounds::null_from, &LookBounds::null_to,
                                    &LookBounds::high};

  BayesBounds::Setting setting_;
  LookRecursion& recursion_;
  const Timings& timings_;
  ErrorPair multipliers_;
  ErrorPair targets_;
  std::optional<Looks> best_;
  double ceiling_ = infinity;  ///< On the Lagrangian, in this round.
  double max_work_ = infinity;
  /// By look, side and cell: each truth's `excess`, for the timing in hand.
  std::map<std::tuple<std::size_t, int, Count>, std::vector<double>> excesses_;
};

}  // namespace

std::vector<std::pair<double, Timing>> timings_by_risk(const BayesBounds::Setting& setting,
                                                       const Timings& timings, const Timing& start,
                                                       const ErrorPair& losses, double ceiling,
                                                       double max_work) {
  const Count unit = timings.unit();
  const Count stride =
      unit * std::max<Count>(1, static_cast<Count>(timing_resolution * start.back() / unit));
  std::set<Timing> seen;
  double least = infinity;
  std::set<std::pair<double, Timing>> open;
  std::vector<std::pair<double, Timing>> ranked;
  const auto visit = [&](const Timing& timing) {
    if (!seen.insert(timing).second) return;
    const double risk = BayesBounds(setting, timing, losses, true).risk();
    open.emplace(risk, timing);
    ranked.emplace_back(risk, timing);
  };
  for (visit(start); !open.empty() && setting.recursion.work() < max_work;) {
    const auto [risk, timing] = open.extract(open.begin()).value();
    if (risk > ceiling * (1 + ridge)) break;
    std::ranges::for_each(timings.around(timing, stride), visit);
    // With rare events the teeth are wide, and a best timing looks past its own.
    if (risk > least) continue;
    least = risk;
    for (Count leap = 2 * stride; leap < timing.back() / 3;
         leap += (leap / stride + 1) / 2 * stride)
      std::ranges::for_each(timings.around(timing, leap), visit);
  }
  std::ranges::sort(ranked);
  return ranked;
}

std::optional<Looks> cheapest_whole_bounds(const BayesBounds::Setting& setting,
                                           const Timings& timings, const Timing& start,
                                           const ErrorPair& multipliers, double work) {
  return WholeBoundsSearch(setting, timings, multipliers).run(start, work);
}

}  // namespace multistage
