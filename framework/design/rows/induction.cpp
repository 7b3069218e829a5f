#include <algorithm>
#include <cmath>

#include <tbb/parallel_for.h>

#include <multistage/design/rows/induction.hpp>
#include <multistage/design/schedule_builder.hpp>
#include <multistage/evaluate/truths.hpp>

namespace multistage {
namespace {

/// Neighbouring cells of a row. Every array has a block to spare at its end.
struct Stretch {
  Count first = 0;
  Count count = 0;
  std::vector<std::vector<double>> shares;  ///< Each component's likelihood, over the greatest.
  std::vector<std::size_t> leader;
  std::vector<double> weight;
  std::vector<double> stop;
  std::vector<double> risk;
  std::vector<Count> sizes;
};

/// The risks in cells where one component leads, with a block of zeros at each end.
struct Zone {
  std::size_t leader = 0;
  Weights risks;
};

/// Outside its zones a row's risk is negligible.
using Row = std::vector<Zone>;

class Induction {
 public:
  Induction(const Judge& judge, std::span<const Component> components,
            SizeCache<RowInduction::Laws>& laws, const RowGrid& grid, const Limits& limits,
            std::span<const double> losses)
      : judge_(judge),
        components_(components),
        laws_(laws),
        grid_(grid),
        limits_(limits),
        decision_(BayesDecision::from_losses(losses)),
        losses_(losses.begin(), losses.end()),
        costs_(judge.problem().costs) {
    cheapest_stage_ = costs_.observation * limits.smallest() + costs_.stage;
    unit_ = std::sqrt(std::ranges::max(losses)) * std::sqrt(cheapest_stage_);
    costs_ = {costs_.observation / unit_, costs_.stage / unit_};
    cheapest_stage_ /= unit_;
    for (double& loss : losses_) loss /= unit_;
    negligible_ = grid.negligible * cheapest_stage_;

    double least_gap = infinity;
    for (const Statistic::Line& a : judge.lines()) {
      for (const Statistic::Line& b : judge.lines()) {
        if (&a != &b) least_gap = std::min(least_gap, std::abs(a.slope - b.slope));
      }
    }
    reach_ = std::max(1.0, std::log(sum(losses_)) - std::log(negligible_)) / least_gap;
    if (grid.axis.is_exact()) {
      steps_ = {infinity, -infinity};
      for (const Weights& law : laws.of(1)->of) {
        steps_ = {std::min<double>(steps_.from, law.first),
                  std::max<double>(steps_.to, law.end() - 1)};
      }
    }
  }

  Solution run() {
    auto table = std::make_shared<TablePolicy::Table>(
        TablePolicy::Table{limits_,
                           grid_.spacing,
                           grid_.rows,
                           {},
                           decision_,
                           {judge_.lines().begin(), judge_.lines().end()}});
    std::vector<Row> rows(grid_.rows);
    if (limits_.max_stages) {
      for (Count left = 0; left < *limits_.max_stages; ++left) {
        std::vector<Row> layer(grid_.rows);
        table->schedules.resize((left + 1) * grid_.rows);
        tbb::parallel_for(Count{1}, grid_.rows, [&](Count row) {
          table->schedules[left * grid_.rows + row] =
              solve_row(row, left > 0 ? &rows : nullptr, layer[row]);
        });
        rows = std::move(layer);
      }
    } else {
      table->schedules.resize(grid_.rows);
      for (Count row = grid_.rows - 1; row > 0; --row) {
        table->schedules[row] = solve_row(row, &rows, rows[row]);
        const Count unreachable = row + sizes_at(0).largest / grid_.spacing;
        if (unreachable < grid_.rows) rows[unreachable] = {};
      }
    }
    const Stretch start = stretch(0, 0, 1);
    Choices first{.weight = {start.weight[0]}, .risk = {infinity}};
    search(0, start, 0, rows, first);
    const double bound = first.risk[0] / (1 + grid_.slack) - negligible_ * components_.size();
    return {.table = std::move(table), .first_stage = first.size[0], .lower_bound = bound * unit_};
  }

 private:
  SizeRange sizes_at(Count row) const {
    SizeRange range = useful_sizes(limits_, costs_, row * grid_.spacing);
    range.largest = std::min(range.largest, (grid_.rows - 1 - row) * grid_.spacing);
    return range;
  }

  /// With the test stopping in every cell.
  Stretch stretch(Count observations, Count first, Count count) const {
    const std::vector<double> zeros(count + block_width);
    Stretch cells{first, count, {components_.size(), zeros}, std::vector<std::size_t>(count), zeros,
                  zeros, {},    std::vector<Count>(count)};
    for (Count i = 0; i < count; ++i) {
      const double position = grid_.axis.position(first + i, observations);
      double greatest = -infinity;
      for (std::size_t j = 0; j < components_.size(); ++j) {
        const Statistic::Line& line = components_[j].line;
        const double height = cells.shares[j][i] =
            line.slope * position + line.drift * observations;
        if (height > greatest) std::tie(greatest, cells.leader[i]) = std::pair(height, j);
      }
      for (auto& shares : cells.shares) shares[i] -= greatest;
    }
    std::vector<double> heaviest(count);
    for (std::size_t j = 0; j < components_.size(); ++j) {
      std::vector<double>& shares = cells.shares[j];
      exponentiate(shares);
      for (Count i = 0; i < count; ++i) cells.weight[i] += components_[j].paid * shares[i] + 1e-300;
      if (j >= losses_.size()) continue;
      for (Count i = 0; i < count; ++i) {
        const double loss = losses_[j] * shares[i];
        cells.stop[i] += std::min(loss, heaviest[i]);
        heaviest[i] = std::max(loss, heaviest[i]);
      }
    }
    cells.risk = cells.stop;
    return cells;
  }

  /// The possible cells within reach of a change of decision, as pairs of first and end.
  std::vector<std::pair<Count, Count>> doubtful_cells(const Schedule& stopping,
                                                      Count observations) const {
    std::vector<std::pair<Count, Count>> ranges;
    for (const double edge : stopping.edges()) {
      const auto place = [&](double position) {
        return static_cast<Count>(
            std::floor(std::clamp(grid_.axis.place(position, observations),
                                  steps_.from * observations, steps_.to * observations)));
      };
      const Count first = place(edge - reach_);
      const Count end = place(edge + reach_) + 1;
      if (ranges.empty() || first > ranges.back().second) ranges.emplace_back(first, end);
      ranges.back().second = end;
    }
    return ranges;
  }

  /// Chooses the stages that lead to `later` rows; with none, the test stops.
  Schedule solve_row(Count row, const std::vector<Row>* later, Row& zones) {
    const Count observations = row * grid_.spacing;
    const Schedule stopping = decision_.schedule(judge_.lines(), observations);
    const SizeRange range = sizes_at(row);
    ScheduleBuilder builder(stopping);
    for (const auto& [first, end] : doubtful_cells(stopping, observations)) {
      Stretch cells = stretch(observations, first, end - first);
      if (later != nullptr && range.smallest <= range.largest) choose(row, *later, cells);
      std::vector<double> gains(grid_.axis.is_exact() ? 0 : cells.count);
      for (std::size_t i = 0; i < gains.size(); ++i) gains[i] = cells.stop[i] - cells.risk[i];
      builder.add(grid_.axis.position(first, observations), grid_.axis.step, cells.sizes, gains);
      add_zones(cells, zones);
    }
    return std::move(builder).finish();
  }

  void choose(Count row, const std::vector<Row>& later, Stretch& cells) {
    const auto is_open = [&](Count i) {
      return i < cells.count &&
             cells.stop[i] > std::max(cheapest_stage_ * cells.weight[i], negligible_);
    };
    std::vector<Count> starts;
    for (Count i = 0; i < cells.count; i += is_open(i) ? block_width : 1) {
      if (is_open(i)) starts.push_back(i);
    }
    tbb::parallel_for(std::size_t{0}, starts.size(), [&](std::size_t block) {
      const Count start = starts[block];
      Choices choices;
      for (Count lane = 0; lane < block_width; ++lane) {
        choices.weight[lane] = is_open(start + lane) ? cells.weight[start + lane] : 0;
        choices.risk[lane] = cells.stop[start + lane];
      }
      search(row, cells, start, later, choices);
      for (Count lane = 0; lane < std::min(block_width, cells.count - start); ++lane) {
        cells.risk[start + lane] = choices.risk[lane];
        cells.sizes[start + lane] = choices.size[lane];
      }
    });
  }

  void search(Count row, const Stretch& cells, Count start, const std::vector<Row>& later,
              Choices& choices) {
    const Count cell = cells.first + start;
    const auto outlook = [&](Count size, Lanes& left) {
      const auto laws = laws_.of(size);
      left.fill(0);
      for (const auto& [leader, risks] : later[row + size / grid_.spacing]) {
        const Weights& law = laws->of[leader];
        const Count from = std::max(law.first, risks.first + 1 - cell);
        const Count to = std::min(law.end(), risks.end() - block_width - cell);
        if (from >= to) continue;
        Lanes part;
        correlate(std::span(law.values).subspan(from - law.first, to - from),
                  &risks.values[cell + from - risks.first], part.data());
        const double* const shares = &cells.shares[leader][start];
        for (Count lane = 0; lane < block_width; ++lane) left[lane] += shares[lane] * part[lane];
      }
    };
    // A larger stage can leave too little of max_total for another, so then it bounds no smaller
    // one.
    const bool strands = limits_.max_total && limits_.smallest() > limits_.multiple_of;
    search_sizes(sizes_at(row), costs_, grid_.slack, outlook, choices, strands ? 0 : 1);
  }

  static void add_zones(const Stretch& cells, Row& zones) {
    for (Count from = 0, to = 0; from < cells.count; from = to) {
      while (to < cells.count && cells.leader[to] == cells.leader[from]) ++to;
      Zone& zone = zones.emplace_back(Zone{cells.leader[from], {}});
      zone.risks.cover(cells.first + from - block_width, cells.first + to + block_width);
      std::copy(&cells.risk[from], &cells.risk[to], &zone.risks[cells.first + from]);
    }
  }

  const Judge& judge_;
  std::span<const Component> components_;
  SizeCache<RowInduction::Laws>& laws_;
  RowGrid grid_;
  Limits limits_;
  BayesDecision decision_;
  // Losses and costs are in units of unit_.
  double unit_ = 1;
  std::vector<double> losses_;
  Costs costs_;
  double cheapest_stage_ = 0;
  double negligible_ = 0;
  double reach_ = 0;  ///< Further than this from a change of decision, the loss is negligible.
  Interval steps_{-infinity, infinity};  ///< The cells that one observation can move.
};

}  // namespace

std::vector<Component> components_of(const Walk& walk) {
  const Truths truths(walk.problem(), {});
  const auto& lines = walk.statistic().coefficients();
  std::vector<Component> components;
  for (std::size_t t = 0; t < truths.size(); ++t) {
    const Parameters& parameters = truths.parameters[t];
    components.push_back(
        {parameters,
         t < lines.size() ? lines[t] : walk.statistic().coefficients_of(parameters).value(),
         truths.sampling_weights[t]});
  }
  return components;
}

RowInduction::RowInduction(const Judge& judge, const Axis& axis, Count typical_size)
    : judge_(judge),
      axis_(axis),
      components_(components_of(*judge.walk())),
      laws_([this, typical_size] {
        const Walk& walk = *judge_.walk();
        std::vector<std::shared_ptr<Moves>> moves;
        for (const Component& component : components_) {
          moves.push_back(std::make_shared<Moves>(walk, component.parameters, axis_,
                                                  walk.negligible(axis_.is_exact() ? 1e-10 : 1e-8),
                                                  typical_size));
        }
        return [moves](Count size) {
          Laws laws;
          for (const auto& each : moves) laws.of.push_back(each->compute(size));
          return laws;
        };
      }) {}

Solution RowInduction::solve(const RowGrid& grid, const Limits& limits,
                             std::span<const double> losses) {
  return Induction(judge_, components_, laws_, grid, limits, losses).run();
}

}  // namespace multistage
