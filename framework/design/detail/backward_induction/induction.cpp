#include <algorithm>
#include <atomic>
#include <cmath>

#include <multistage/core/context.hpp>
#include <multistage/core/detail/parallel.hpp>
#include <multistage/design/detail/backward_induction/induction.hpp>
#include <multistage/design/detail/backward_induction/stopping.hpp>
#include <multistage/design/detail/schedule_builder.hpp>

namespace multistage {
namespace {

/// Within this factor of the negligible, a risk is within a step or two of the end of its stretch.
constexpr double near_end = 1e3;

/// The risks in cells where one component leads, with a block of zeros at each end.
struct RiskSegment {
  std::size_t leader = 0;
  Weights risks;
};

struct RiskRow {
  std::vector<RiskSegment> segments;  ///< Outside them the risk is negligible.
  /// Of each block of cells that has a choice. The layer with a stage more starts from them.
  std::vector<Choices> choices;
};

/// The rows that a stage from some row may lead to.
struct RowRange {
  Count from = 0;
  Count to = 0;
};

/// The first stages that lead to one row.
struct FirstStageRisk {
  SizeRange sizes;
  double risk = 0;
};

class Induction {
 public:
  Induction(const CandidateEvaluator& evaluator, std::span<const Component> components,
            SharedSizeCache<ComponentLaws>& laws, const RowGrid& grid, const Limits& limits,
            std::span<const double> losses)
      : evaluator_(evaluator),
        laws_(laws),
        grid_(grid),
        totals_(grid.totals),
        rows_(std::ssize(totals_)),
        limits_(limits),
        useful_(useful_sizes(limits, evaluator.problem().costs)),
        decision_(BayesDecision::from_losses(losses, loss_shares(evaluator.problem()))),
        unit_(std::sqrt(std::ranges::max(losses)) * std::sqrt(cheapest_stage())),
        stopping_(components, in_units(losses), decision_.shares, grid.axis, steps(),
                  grid.negligible / unit_) {
    for (Count row = 0; row < rows_; ++row) {
      const Count after =
          row > 0 ? totals_[row - 1] + limits.multiple_of : first_sizes(limits).smallest;
      lowest_.push_back(grid.relaxed ? after : totals_[row]);
      charges_.push_back(evaluator.problem().costs.observation / unit_ * lowest_.back());
    }
  }

  Solution run() {
    auto table = std::make_shared<TablePolicy::Table>(TablePolicy::Table{
        limits_, totals_, {}, decision_, {evaluator_.lines().begin(), evaluator_.lines().end()}});
    std::vector<RiskRow> rows(rows_);
    if (limits_.max_stages && *limits_.max_stages <= totals_.back() / limits_.smallest()) {
      solve_in_layers(rows, table->schedules);
    } else {
      solve_at_once(rows, table->schedules);
    }
    const bool is_test = lowest_ == totals_;
    const double ignored = grid_.negligible * laws_.of(totals_[0])->of.size();
    auto start = [ignored, slack = grid_.slack, relaxed = grid_.relaxed,
                  costs = evaluator_.problem().costs,
                  most_useful = limits_.first_stage.value_or(useful_.largest),
                  first_stage_risks = first_stage_risks(rows)](const SizeRange& wanted) {
      Start best;
      if (wanted.smallest > most_useful) return Start{.lower_bound = infinity};
      for (const auto& [sizes, risk] : first_stage_risks) {
        if (sizes.largest >= wanted.smallest && sizes.smallest <= wanted.largest &&
            risk < best.risk)
          best = {sizes.largest, risk};
      }
      if (best.size == 0) best.risk = costs.of(wanted.smallest);
      best.lower_bound = relaxed ? best.risk / (1 + slack) - ignored : 0;
      return best;
    };
    return {.table = is_test ? std::move(table) : nullptr,
            .start = std::move(start),
            .has_bounds = grid_.relaxed,
            .work = static_cast<double>(work_)};
  }

 private:
  double cheapest_stage() const { return evaluator_.problem().costs.of(limits_.smallest()); }

  std::vector<double> in_units(std::span<const double> losses) const {
    std::vector<double> scaled;
    for (const double loss : losses) scaled.push_back(loss / unit_);
    return scaled;
  }

  /// The cells that one observation can move.
  Interval steps() {
    if (!grid_.axis.is_exact()) return {-infinity, infinity};
    Interval range{infinity, -infinity};
    for (const Weights& law : laws_.of(1)->of) {
      range = {std::min<double>(range.from, law.first), std::max<double>(range.to, law.end() - 1)};
    }
    return range;
  }

  /// A layer for each number of stages left, until one more gains less than the slack.
  void solve_in_layers(std::vector<RiskRow>& rows, std::vector<Schedule>& schedules) {
    improved_ = true;
    for (Count left = 0; left < *limits_.max_stages && improved_; ++left) {
      improved_ = left == 0;
      std::vector<RiskRow> layer(rows_);
      schedules.resize((left + 1) * rows_);
      parallel_for(rows_, [&](Count row) {
        layer[row].choices = std::move(rows[row].choices);
        schedules[left * rows_ + row] = solve_row(row, left > 0 ? &rows : nullptr, layer[row]);
      });
      rows = std::move(layer);
    }
  }

  void solve_at_once(std::vector<RiskRow>& rows, std::vector<Schedule>& schedules) {
    schedules.resize(rows_);
    const Count needed_at_start = first_reach().to;
    Count needed = rows_;
    for (Count row = rows_ - 1; row >= 0; --row) {
      for (; needed > std::max(needed_at_start, reach(row).to); --needed) rows[needed - 1] = {};
      schedules[row] = solve_row(row, &rows, rows[row]);
      rows[row].choices = std::vector<Choices>();
    }
  }

  /// `lowest` and `total` are the least and the most observations that the test may have.
  RowRange reach(Count lowest, Count total, Count next) const {
    const auto after = [&](Count observations) {
      return std::ranges::upper_bound(lowest_, observations) - lowest_.begin();
    };
    const Count from = std::max<Count>(
        next,
        std::ranges::lower_bound(totals_, lowest + std::max(limits_.smallest(), grid_.shortest)) -
            totals_.begin());
    // Where rows are left out, the nearest may be further than any useful size.
    const Count useful = std::max<Count>(from + 1, after(total + useful_.largest));
    return {from, std::min<Count>(useful, after(total + limits_.largest()))};
  }
  RowRange reach(Count row) const { return reach(lowest_[row], totals_[row], row + 1); }
  RowRange first_reach() const { return limits_.first_stage ? RowRange{0, 1} : reach(0, 0, 0); }

  std::vector<FirstStageRisk> first_stage_risks(const std::vector<RiskRow>& rows) {
    const CellRange start = stopping_.stretch(0, 0, 1);
    std::vector<FirstStageRisk> result;
    double least = infinity;
    const RowRange first = first_reach();
    for (Count row = first.from; row < first.to; ++row) {
      double risk = charges_[row] + evaluator_.problem().costs.stage / unit_;
      // So costly a first stage is ruled out by its price alone.
      constexpr double hopeless = 1.5;
      if (risk < hopeless * least) {
        Lanes left;
        work_ += risks_after(start, 0, totals_[row], rows[row], left);
        risk += left[0];
      }
      least = std::min(least, risk);
      result.push_back({{lowest_[row], totals_[row]}, risk * unit_});
    }
    return result;
  }

  /// Chooses the stages that lead to `later` rows; with none, the test stops.
  Schedule solve_row(Count row, const std::vector<RiskRow>* later, RiskRow& result) {
    throw_if_cancelled();
    const Count observations = totals_[row];
    const Schedule decisions = decision_.schedule(evaluator_.lines(), observations);
    const RowRange next = later != nullptr ? reach(row) : RowRange{};
    ScheduleBuilder builder(decisions);
    std::size_t blocks = 0;
    for (const CellRange& cells : stopping_.doubtful(
             decision_.shares.empty()
                 ? decisions
                 : BayesDecision{decision_.log_losses}.schedule(evaluator_.lines(), observations),
             observations)) {
      work_ += work_of_stopping(cells.count, std::ssize(cells.shares));
      std::vector<double> risks = cells.stop;
      std::vector<Count> sizes(risks.size());
      const std::vector<Count> starts =
          next.from < next.to ? open_blocks(cells) : std::vector<Count>();
      for (const Count start : starts) {
        if (blocks == result.choices.size()) result.choices.push_back(stopping_in(cells, start));
        Choices& choices = result.choices[blocks++];
        search(row, next, cells, start, *later, choices);
        for (Count lane = 0; lane < block_width; ++lane) {
          if (choices.size[lane] == 0) continue;
          risks[start + lane] = choices.risk[lane];
          // Near the end of a stretch, so slight a gain may come from the risks that are left out.
          const double stop = cells.stop[start + lane];
          if (stop - choices.risk[lane] <= negligible_ && stop < near_end * negligible_) continue;
          sizes[start + lane] = totals_[next.from + choices.size[lane] - 1] - observations;
        }
      }
      add_segments(cells, risks, result.segments);
      if (starts.empty()) continue;
      // On a lattice too the edges go where the gain would end, so that moving them acts row by
      // row.
      std::vector<double> gains(cells.count);
      for (std::size_t i = 0; i < gains.size(); ++i) gains[i] = cells.stop[i] - risks[i];
      builder.add(grid_.axis.position(cells.first, observations), grid_.axis.step, sizes, gains);
    }
    return std::move(builder).finish();
  }

  /// Whether a stage could pay for itself.
  bool is_open(const CellRange& cells, Count i) const {
    return cells.stop[i] > std::max(least_price_ * cells.weight[i], negligible_);
  }

  std::vector<Count> open_blocks(const CellRange& cells) const {
    std::vector<Count> starts;
    for (Count i = 0; i < cells.count; i += is_open(cells, i) ? block_width : 1) {
      if (is_open(cells, i)) starts.push_back(i);
    }
    return starts;
  }

  Choices stopping_in(const CellRange& cells, Count start) const {
    Choices choices;
    for (Count lane = 0; lane < block_width; ++lane) {
      choices.weight[lane] = is_open(cells, start + lane) ? cells.weight[start + lane] : 0;
      choices.risk[lane] = cells.stop[start + lane];
    }
    return choices;
  }

  void search(Count row, const RowRange& next, const CellRange& cells, Count start,
              const std::vector<RiskRow>& later, Choices& choices) {
    Count work = 0;
    const auto continuation = [&](Count number, Lanes& left) {
      const Count to = next.from + number - 1;
      work += risks_after(cells, start, totals_[to] - totals_[row], later[to], left);
    };
    if (search_stages(std::span(charges_).subspan(next.from, next.to - next.from),
                      evaluator_.problem().costs.stage / unit_ - charges_[row], grid_.slack,
                      continuation, choices, larger_stage_can_hurt(limits_) ? 0 : 1)) {
      improved_ = true;
    }
    work_ += work;
  }

  /// The mean risk after a stage from the block at `start` to the row `later`. Returns the work.
  Count risks_after(const CellRange& cells, Count start, Count size, const RiskRow& later,
                    Lanes& left) {
    const Count cell = cells.first + start;
    const auto laws = laws_.of(size);
    Count terms = 0;
    left.fill(0);
    for (const auto& [leader, risks] : later.segments) {
      const Weights& law = laws->of[leader];
      const Count from = std::max(law.first, risks.first + 1 - cell);
      const Count to = std::min(law.end(), risks.end() - block_width - cell);
      if (from >= to) continue;
      Lanes part;
      correlate(std::span(law.values).subspan(from - law.first, to - from),
                &risks.values[cell + from - risks.first], part.data());
      const double* const shares = &cells.shares[leader][start];
      for (Count lane = 0; lane < block_width; ++lane) left[lane] += shares[lane] * part[lane];
      terms += to - from;
    }
    return work_of_continuation(terms);
  }

  static void add_segments(const CellRange& cells, const std::vector<double>& risks,
                           std::vector<RiskSegment>& segments) {
    for (const auto& [leader, from, to] : cells.leads) {
      RiskSegment& segment = segments.emplace_back(RiskSegment{leader, {}});
      segment.risks.cover(cells.first + from - block_width, cells.first + to + block_width);
      std::copy(&risks[from], &risks[to], &segment.risks[cells.first + from]);
    }
  }

  const CandidateEvaluator& evaluator_;
  SharedSizeCache<ComponentLaws>& laws_;
  const RowGrid& grid_;
  const std::vector<Count>& totals_;
  Count rows_;
  Limits limits_;
  SizeRange useful_;
  BayesDecision decision_;
  double unit_;  ///< Of all the risks and prices below.
  double least_price_ = cheapest_stage() / unit_;
  double negligible_ = grid_.negligible / unit_;
  StoppingRisks stopping_;
  std::vector<Count> lowest_;    ///< The least number of observations that each row stands for.
  std::vector<double> charges_;  ///< Their price.
  std::atomic<bool> improved_ = false;
  std::atomic<Count> work_ = 0;
};

}  // namespace

RowInduction::RowInduction(const CandidateEvaluator& evaluator, const Axis& axis,
                           Count typical_size, double cutoff, bool for_bound)
    : evaluator_(evaluator), components_(components_of(*evaluator.walk())), laws_([=, this] {
        return ComponentLaws::builder(*evaluator_.walk(), components_, axis,
                                      {axis.step, cutoff, typical_size}, for_bound);
      }) {}

Solution RowInduction::solve(const RowGrid& grid, const Limits& limits,
                             std::span<const double> losses) {
  return Induction(evaluator_, components_, laws_, grid, limits, losses).run();
}

}  // namespace multistage
