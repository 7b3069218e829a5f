#include <set>

#include <multistage/core/context.hpp>
#include <multistage/core/detail/vector_math.hpp>
#include <multistage/evaluate/decision_table.hpp>
#include <multistage/evaluate/detail/policy_reader.hpp>
#include <multistage/model/detail/goal.hpp>
#include <multistage/model/sides.hpp>

namespace multistage {
namespace {

class TableMaker {
 public:
  /// With `on_position`, the scale is the position even if the sum is sufficient.
  TableMaker(const Problem& problem, const TestPolicy& policy, bool on_position = false)
      : posed_(problem),
        walk_(both_sides(problem)),
        line_(on_position ? std::nullopt : walk_.statistic().on_sum()),
        policy_(policy),
        support_(problem.model->support(problem.hypotheses.front().parameters)),
        axis_(choose_axis()),
        reader_(walk_, policy, axis_) {}

  DecisionTable::Scale scale() const {
    if (!line_) return DecisionTable::Scale::log_ratio;
    return support_.discrete ? DecisionTable::Scale::count : DecisionTable::Scale::sum;
  }

  DecisionTable::Row row(const Checkpoint& at) {
    const Interval range = interesting(at.observations);
    const Schedule& schedule =
        reader_.schedule(at, static_cast<Count>(axis_.place(range.from, at.observations)) - 2,
                         static_cast<Count>(axis_.place(range.to, at.observations)) + 2);
    DecisionTable::Row result{at.stages, at.observations, at.memory};
    const auto& edges = schedule.edges();
    for (std::size_t i = 0; i <= edges.size(); ++i) {
      DecisionTable::Entry entry{i == 0 ? -infinity : edges[i - 1],
                                 i == edges.size() ? infinity : edges[i], schedule.actions()[i]};
      entry.action.decision = merged_decision(posed_, entry.action.decision);
      if (to_data_scale(entry, at.observations)) result.entries.push_back(entry);
    }
    const auto& line = line_;
    if (line && line->slope < 0) std::reverse(result.entries.begin(), result.entries.end());
    merge_neighbours(result.entries);
    return result;
  }

  /// Follows the test from its likeliest checkpoints, with the hypotheses equally likely.
  DecisionTable table(std::size_t max_rows) {
    const Action first = reader_.first_action();
    DecisionTable result{scale(), first.size, first.memory};
    const Problem& problem = walk_.problem();
    const std::size_t count = decision_count(problem);
    const double certain = 1;
    for (std::size_t i = 0; i < count; ++i) {
      moves_.emplace_back(walk_, problem.hypotheses[i].parameters, axis_, 1e-12, first.size);
    }
    for (std::size_t i = 0; i < count; ++i) send({}, first, i, 0, {&certain, 1});
    while (!pending_.empty() && result.rows.size() < max_rows) {
      throw_if_cancelled();
      auto node = pending_.extract(std::max_element(
          pending_.begin(), pending_.end(),
          [](const auto& a, const auto& b) { return a.second.mass < b.second.mass; }));
      const Checkpoint at = node.key();
      listed_.insert(at);
      DecisionTable::Row& added = result.rows.emplace_back(row(at));
      if (!policy_.traits().uses_stages) added.stages = 0;
      for (const auto& entry : added.entries) {
        if (!entry.action.stops()) send(at, entry.action, 0, 0, {});
      }
      // Likelihood matters only in choosing rows, so it is not followed far into a large table.
      if (pending_.size() < 20 * max_rows) spread(at, node.mapped());
    }
    result.complete = pending_.empty();
    std::sort(result.rows.begin(), result.rows.end(), [](const auto& a, const auto& b) {
      return std::tie(a.stages, a.observations, a.memory) <
             std::tie(b.stages, b.observations, b.memory);
    });
    return result;
  }

  /// Every row that the test can reach; nothing if they have over `max_entries` entries in all.
  /// With `merges`, a row stands for any number of observations.
  std::optional<DecisionTable> whole_table(std::size_t max_entries, bool merges) {
    const Action first = reader_.first_action();
    DecisionTable result{scale(), first.size, first.memory, {}, true};
    const bool uses_stages = policy_.traits().uses_stages;
    std::set<Checkpoint> open{{1, merges ? 1 : first.size, first.memory}};
    for (std::size_t entries = 0; !open.empty();) {
      throw_if_cancelled();
      const Checkpoint at = open.extract(open.begin()).value();
      listed_.insert(at);
      DecisionTable::Row& added = result.rows.emplace_back(row(at));
      if ((entries += added.entries.size()) > max_entries) return std::nullopt;
      if (!uses_stages) added.stages = 0;
      if (merges) added.observations = 0;
      for (const auto& [from, to, action] : added.entries) {
        const Checkpoint next{uses_stages ? at.stages + 1 : 1,
                              merges ? 1 : at.observations + action.size, action.memory};
        if (!action.stops() && !listed_.contains(next)) open.insert(next);
      }
    }
    return result;
  }

 private:
  struct Arrival {
    double mass = 0;
    std::vector<Weights> rows;  ///< Under each hypothesis.
  };

  Axis choose_axis() const {
    if (walk_.lattice() && (line_ || !walk_.statistic().on_sum())) return Axis::lattice_of(walk_);
    const Problem& problem = walk_.problem();
    return {Axis::Kind::grid, problem.goal == Goal::cross ? problem.boundary / 256
                                                          : 0.125 / walk_.statistic().steepness()};
  }

  /// Outside these positions the policy's action is taken to stay as it is.
  Interval interesting(Count observations) const {
    const Problem& problem = walk_.problem();
    if (problem.goal == Goal::cross) {
      return {support_.lower >= 0 ? 0 : -problem.boundary, problem.boundary};
    }
    const double lead = std::min(policy_.traits().decisive_lead, evidence_needed(problem) + 40);
    return walk_.statistic().undecided(observations, 2 * lead);
  }

  /// Returns whether any possible data fall in the entry.
  bool to_data_scale(DecisionTable::Entry& entry, Count observations) const {
    const auto& line = line_;
    if (!line) return true;
    double from = (entry.from - line->drift * observations) / line->slope;
    double to = (entry.to - line->drift * observations) / line->slope;
    if (line->slope < 0) std::swap(from, to);
    if (support_.discrete) {
      from = line->slope > 0 ? std::ceil(from) : std::floor(from) + 1;
      to = line->slope > 0 ? std::ceil(to) - 1 : std::floor(to);
    }
    entry.from = std::max(from, support_.lower * observations) + 0.0;  // No negative zero.
    entry.to = std::min(to, support_.upper * observations) + 0.0;
    return support_.discrete ? entry.from <= entry.to : entry.from < entry.to;
  }

  static void merge_neighbours(std::vector<DecisionTable::Entry>& entries) {
    std::vector<DecisionTable::Entry> merged;
    for (const auto& entry : entries) {
      if (merged.empty() || merged.back().action != entry.action) merged.push_back(entry);
      merged.back().to = entry.to;
    }
    entries = std::move(merged);
  }

  void send(const Checkpoint& at, const Action& action, std::size_t hypothesis, Count first,
            std::span<const double> masses) {
    const Checkpoint next{policy_.traits().uses_stages ? at.stages + 1 : 1,
                          at.observations + action.size, action.memory};
    const double mass = sum(masses);
    if (listed_.contains(next) || (!masses.empty() && mass < 1e-12)) return;
    Arrival& arrival = pending_[next];
    arrival.mass += mass;
    arrival.rows.resize(moves_.size());
    if (mass > 1e-6) {
      arrival.rows[hypothesis].add_convolution(first, masses, *moves_[hypothesis].of(action.size));
    }
  }

  void spread(const Checkpoint& at, const Arrival& arrival) {
    for (std::size_t i = 0; i < arrival.rows.size(); ++i) {
      if (arrival.rows[i].values.empty()) continue;
      reader_.for_each_run(at, arrival.rows[i],
                           [&](const Action& action, Count first, auto masses) {
                             if (!action.stops() && !masses.empty())
                               send(at, action, i, first, masses);
                           });
    }
  }

  const Problem& posed_;
  Walk walk_;
  std::optional<Statistic::Line> line_;
  const TestPolicy& policy_;
  Support support_;
  Axis axis_;
  PolicyReader reader_;
  std::vector<Transitions> moves_;
  std::map<Checkpoint, Arrival> pending_;
  std::set<Checkpoint> listed_;
};

}  // namespace

std::optional<DecisionTable> decision_table(const Problem& problem, const TestPolicy& policy,
                                            std::size_t max_rows) {
  if (!Statistic(problem).exists()) return std::nullopt;
  return TableMaker(problem, policy).table(max_rows);
}

std::optional<DecisionTable> whole_decision_table(const Problem& problem, const TestPolicy& policy,
                                                  std::size_t max_entries) {
  const Problem posed = both_sides(problem);
  if (!Statistic(posed).exists()) return std::nullopt;
  const bool can_merge = posed.hypotheses.size() <= 2 && !policy.traits().uses_observations;
  std::optional<DecisionTable> table;
  if (policy.traits().bounded) table = TableMaker(problem, policy).whole_table(max_entries, false);
  if (table || !can_merge) return table;
  return TableMaker(problem, policy, problem.goal != Goal::cross).whole_table(max_entries, true);
}

DecisionTable::Row decision_row(const Problem& problem, const TestPolicy& policy, Count stages,
                                Count observations, std::uint64_t memory) {
  return TableMaker(problem, policy).row({std::max<Count>(stages, 1), observations, memory});
}

}  // namespace multistage
