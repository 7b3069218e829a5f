#include <array>
#include <cmath>
#include <numeric>
#include <tuple>
#include <unordered_set>

#include <multistage/core/context.hpp>
#include <multistage/core/detail/vector_math.hpp>
#include <multistage/evaluate/detail/forward.hpp>

namespace multistage {
namespace {

constexpr Count max_live_cells = 12'000'000;
/// What finding a row and a law, or asking the policy, costs in multiplications.
constexpr double overhead = 700;
constexpr double question_cost = 400;

/// The mass at one checkpoint. What would land beyond the window is piled up at its ends.
struct CheckpointMass {
  Weights masses;
  Count below = 0;
  Count above = 0;

  /// Moves in `source`, which sums to `mass`. Returns how many values of the law that took.
  Count add(Count first, std::span<const double> source, double mass, const Transition& move) {
    const Count groups = std::ssize(move.from) - 1;
    const Count origin = first + move.first;
    const Count count = std::ssize(source);
    const Count low = std::clamp<Count>((below - origin - count) / Transition::stride, 0, groups);
    const Count high = std::clamp<Count>((above - origin) / Transition::stride + 1, low, groups);
    const Count from = std::min(low * Transition::stride, move.size());
    const Count taken = std::min(high * Transition::stride, move.size()) - from;
    const auto pile = [&](Count cell, double share) {
      if (cell < masses.first || cell >= masses.end()) masses.cover(cell, cell + 1);
      masses[cell] += mass * share;
    };
    if (low > 0) pile(below, move.before[low]);
    if (high < groups) pile(above, move.from[high]);
    if (taken == 0) return 0;
    masses.cover(origin + from, origin + from + taken + count - 1);
    convolve_add(source, std::span(move.values).subspan(from, taken), &masses[origin + from]);
    return taken;
  }
};

class ForwardRecursion {
 public:
  ForwardRecursion(PolicyReader& policy, Transitions& moves, std::size_t decisions,
                   const Pass& pass)
      : policy_(policy),
        moves_(moves),
        pass_(pass),
        flow_{.accept = std::vector<double>(decisions)} {
    flow_.accept_at_look.assign(pass.looks, flow_.accept);
  }

  std::optional<Flow> run(const std::vector<MassGoingOn>& starts) {
    const Count earlier_questions = policy_.questions();
    for (const auto& [at, action, masses] : starts)
      take_stage(at, action, masses.first, masses.values, masses.total());
    while (!rows_.empty()) {
      throw_if_cancelled();
      auto node = rows_.extract(rows_.begin());
      live_cells_ -= node.mapped().masses.size();
      if (flow_.checkpoints++ == 0 && is_hopeless(node.key(), node.mapped().masses))
        return std::nullopt;
      process(node.key(), node.mapped().masses);
      const double asking = question_cost * (policy_.questions() - earlier_questions);
      if (flow_.work + asking > pass_.budget || live_cells_ > max_live_cells) return std::nullopt;
    }
    return std::move(flow_);
  }

 private:
  /// Projects the work from the row after the first stage, so that a large problem fails at once.
  bool is_hopeless(const Checkpoint& at, const Weights& row) {
    if (!pass_.keeps_observations) return false;
    double runs = 0;
    double cells = 0;
    Count unit = 0;
    policy_.for_each_run(at, row, [&](const Action& action, Count, std::span<const double> masses) {
      if (action.stops()) return;
      runs += 1;
      cells += masses.size();
      unit = std::gcd(unit, action.size);
    });
    if (runs == 0) return false;
    const double rows = std::min(runs * runs, 6.0 * at.observations / unit);
    return rows * (cells * std::min<double>(cells, row.size()) + runs * overhead) > pass_.budget;
  }

  void process(const Checkpoint& at, Weights& row) {
    const auto escape = static_cast<Count>(policy_.axis().place(pass_.escape, at.observations));
    if (row.end() > escape) {
      const Count kept = std::max<Count>(0, escape - row.first);
      flow_.accept.back() += sum(std::span(row.values).subspan(kept));
      row.values.resize(kept);
    }
    drop(row.trim(pass_.cutoff));
    if (row.values.empty()) return;
    double stopped = 0;
    policy_.for_each_run(at, row, [&](const Action& action, Count first, auto masses) {
      check_action(action, flow_.accept.size());
      const double mass = masses.size() == 1 ? masses[0] : sum(masses);
      if (action.stops()) {
        flow_.accept[action.decision] += mass;
        stopped += mass;
        if (at.stages <= pass_.looks) flow_.accept_at_look[at.stages - 1][action.decision] += mass;
      } else if (const double share = error_bound(at, first, masses.size(), mass);
                 mass * share < pass_.cutoff) {
        drop(mass, share);
      } else {
        take_stage(at, action, first, masses, mass);
      }
    });
    if (stopped == 0) return;
    if (pass_.keeps_observations) record(flow_.by_observations, at.observations, stopped);
    if (pass_.keeps_stages) record(flow_.by_stages, at.stages, stopped);
  }

  void drop(double mass, double error_bound = 1) {
    // Where mass may escape, what does not err is never stopped.
    const double escaping = std::isfinite(pass_.escape) ? mass * (1 - error_bound) : 0;
    flow_.accept.back() += escaping;
    flow_.dropped += std::isfinite(pass_.escape) ? mass * error_bound : mass;
    flow_.dropped_error += mass * error_bound;
  }

  /// At least the chance that a run of cells ends in error.
  double error_bound(const Checkpoint& at, Count first, Count count, double mass) const {
    constexpr double slight = 1e-18;
    if (pass_.tilt == 0 || (mass > slight && std::isinf(pass_.escape))) return 1;
    const double worst =
        policy_.axis().position(pass_.tilt > 0 ? first + count : first - 1, at.observations);
    return std::exp(std::min(0.0, pass_.tilt * worst - pass_.lead));
  }

  static void record(std::map<Count, double>& masses, Count count, double mass) {
    masses.try_emplace(masses.end(), count)->second += mass;
  }

  void take_stage(const Checkpoint& at, const Action& action, Count first,
                  std::span<const double> masses, double mass) {
    flow_.observations += mass * action.size;
    flow_.stages += mass;
    flow_.longest_stage = std::max(flow_.longest_stage, action.size);
    const Transition& move = law_of(action.size);
    drop(mass * moves_.cutoff() * move.size());  // The tails that the law leaves out.
    const Checkpoint next{
        pass_.keeps_stages ? at.stages + 1 : std::min(at.stages + 1, pass_.max_stages_told),
        pass_.keeps_observations ? at.observations + action.size : 1, action.memory};
    CheckpointMass& row = row_at(next);
    live_cells_ -= row.masses.size();
    flow_.work += overhead + (masses.size() + 2.0) * row.add(first, masses, mass, move);
    live_cells_ += row.masses.size();
  }

  const Transition& law_of(Count size) {
    if (size == last_size_) return *last_law_;
    last_size_ = size;
    throw_if_cancelled();
    const double found_afresh = moves_.knows(size) ? 0 : 1;
    last_law_ = moves_.of(size).get();
    // Each law counts once against the budget, so that the result does not depend on earlier
    // passes.
    const double counted = sizes_.insert(size).second ? 1 : 0;
    flow_.work += counted * moves_.work_of(*last_law_);
    flow_.work_on_laws += counted * moves_.work_of(*last_law_);
    flow_.work_spared += (counted - found_afresh) * moves_.work_of(*last_law_);
    return *last_law_;
  }

  CheckpointMass& row_at(const Checkpoint& at) {
    auto& [key, row] = recent_[(at.observations + 389 * at.stages) % recent_.size()];
    if (row != nullptr && key == at) return *row;
    const auto [entry, is_new] = rows_.try_emplace(key = at);
    row = &entry->second;
    if (!is_new) return *row;
    std::tie(row->below, row->above) = policy_.window(at);
    constexpr Count narrow = 256;
    if (row->above - row->below < narrow) row->masses.cover(row->below - 8, row->above + 8);
    return *row;
  }

  PolicyReader& policy_;
  Transitions& moves_;
  Pass pass_;
  Flow flow_;
  std::map<Checkpoint, CheckpointMass> rows_;  ///< Every stage leads to a later row.
  /// Spares most searches of rows_. A row that has gone is never asked for again.
  std::array<std::pair<Checkpoint, CheckpointMass*>, 512> recent_{};
  Count live_cells_ = 0;
  std::unordered_set<Count> sizes_;  ///< Whose laws have been paid for.
  Count last_size_ = 0;
  const Transition* last_law_ = nullptr;
};

}  // namespace

std::optional<Flow> carry_forward(PolicyReader& policy, Transitions& moves, std::size_t decisions,
                                  const Pass& pass) {
  return carry_forward(policy, moves, decisions, pass, {{{}, policy.first_action(), {0, {1}}}});
}

std::optional<Flow> carry_forward(PolicyReader& policy, Transitions& moves, std::size_t decisions,
                                  const Pass& pass, const std::vector<MassGoingOn>& starts) {
  return ForwardRecursion(policy, moves, decisions, pass).run(starts);
}

}  // namespace multistage
