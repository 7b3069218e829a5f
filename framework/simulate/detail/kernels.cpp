#include <algorithm>
#include <cmath>
#include <numeric>

#include <multistage/core/detail/dispatch.hpp>
#include <multistage/simulate/detail/kernels.hpp>

// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "multistage/simulate/detail/kernels.cpp"
#include <hwy/foreach_target.h>
#include <multistage/core/detail/vector_math-inl.h>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace multistage::simulation::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;
using multistage::HWY_NAMESPACE::Doubles;
using multistage::HWY_NAMESPACE::exponential;
using multistage::HWY_NAMESPACE::Vector;
using Integers = hn::RebindToSigned<Doubles>;
using IntegerVector = hn::Vec<Integers>;

/// Adding this leaves a small number's nearest whole number in the low bits, which is far quicker
/// than a conversion on most processors.
constexpr double rounder = 0x1.8p52;

HWY_INLINE IntegerVector nearest_integer(Vector x) {
  const auto shift = hn::Set(Doubles(), rounder);
  return hn::Sub(hn::BitCast(Integers(), hn::Add(x, shift)), hn::BitCast(Integers(), shift));
}

HWY_INLINE Vector to_double(IntegerVector k) {
  const auto shift = hn::Set(Doubles(), rounder);
  return hn::Sub(hn::BitCast(Doubles(), hn::Add(k, hn::BitCast(Integers(), shift))), shift);
}

HWY_INLINE Vector load(const Column& column, std::size_t i) {
  return hn::LoadU(Doubles(), column.data() + i);
}

HWY_INLINE void store(Vector x, Column& column, std::size_t i) {
  hn::StoreU(x, Doubles(), column.data() + i);
}

HWY_INLINE Vector on_line(double slope, Vector x, double drift, Vector size) {
  const Doubles d;
  return hn::Add(hn::Mul(hn::Set(d, slope), x), hn::Mul(hn::Set(d, drift), size));
}

HWY_INLINE void take_stage(LiveRuns& runs, std::size_t i, Vector size, Vector move) {
  store(hn::Add(load(runs.positions, i), move), runs.positions, i);
  store(hn::Add(load(runs.observations, i), size), runs.observations, i);
}

HWY_INLINE IntegerVector low_bits(IntegerVector x, int bits) {
  return hn::And(x, hn::Set(Integers(), (std::int64_t{1} << bits) - 1));
}

HWY_INLINE IntegerVector load_words(const std::uint64_t* words) {
  return hn::BitCast(Integers(), hn::LoadU(hn::RebindToUnsigned<Doubles>(), words));
}

/// The index that a word draws from the entry at its `column`.
HWY_INLINE IntegerVector drawn(IntegerVector word, IntegerVector column, IntegerVector entry) {
  return hn::IfThenElse(hn::Lt(word, entry), column, low_bits(entry, alias_bits));
}

/// Every run's stage has this size, as the first has, so all but one look-up is done once.
void draw_alike(const AliasView& tables, Count size, std::int64_t table, const std::uint64_t* words,
                std::size_t first, std::size_t end, LiveRuns& runs) {
  const Integers n;
  const auto columns =
      hn::Set(n, (std::int64_t{1} << (table & ((1 << AliasView::width_bits) - 1))) - 1);
  const std::int64_t* const entries =
      tables.entries + (static_cast<std::uint32_t>(table) >> AliasView::width_bits);
  const auto least = hn::Set(n, table >> 32);
  const auto sizes = hn::Set(Doubles(), static_cast<double>(size));
  for (std::size_t i = first; i < end; i += hn::Lanes(n)) {
    const auto word = load_words(words + i - first);
    const auto column = hn::And(word, columns);
    const auto k =
        to_double(hn::Add(least, drawn(word, column, hn::GatherIndex(n, entries, column))));
    take_stage(runs, i, sizes, on_line(tables.step, k, tables.drift, sizes));
  }
}

std::size_t draw(const AliasView& view, const std::uint64_t* words, std::size_t first,
                 std::size_t end, LiveRuns& runs) {
  const Doubles d;
  const Integers n;
  const AliasView tables = view;
  if (runs.shortest == runs.longest) {
    const std::int64_t table =
        tables.directory[std::min(runs.longest, static_cast<Count>(tables.largest))];
    if (table == 0) return first;
    draw_alike(tables, runs.longest, table, words, first, end, runs);
    return end;
  }
  // Each look-up has a loop of its own, so that the second does not wait for the first.
  constexpr std::size_t batch = 128;
  alignas(64) std::array<std::int64_t, batch> found;
  for (std::size_t from = first; from < end; from += batch) {
    std::size_t to = std::min(end, from + batch);
    for (std::size_t i = from; i < to; i += hn::Lanes(d)) {
      const auto size = nearest_integer(hn::Min(load(runs.actions, i), hn::Set(d, tables.largest)));
      const auto table = hn::GatherIndex(n, tables.directory, size);
      if (HWY_UNLIKELY(!hn::AllFalse(n, hn::Eq(table, hn::Zero(n))))) to = end = i;
      hn::Store(table, n, &found[i - from]);
    }
    for (std::size_t i = from; i < to; i += hn::Lanes(d)) {
      const auto table = hn::Load(n, &found[i - from]);
      const auto word = load_words(words + i - first);
      const auto column =
          hn::AndNot(hn::Shl(hn::Set(n, -1), low_bits(table, AliasView::width_bits)), word);
      const auto start = hn::ShiftRight<AliasView::width_bits>(low_bits(table, 32));
      const auto entry = hn::GatherIndex(n, tables.entries, hn::Add(start, column));
      const auto k = to_double(hn::Add(hn::ShiftRight<32>(table), drawn(word, column, entry)));
      const auto size = load(runs.actions, i);
      take_stage(runs, i, size, on_line(tables.step, k, tables.drift, size));
    }
  }
  return end;
}

void add(Statistic::Line line, const Column& sums, LiveRuns& runs) {
  for (std::size_t i = 0, end = runs.count; i < end; i += hn::Lanes(Doubles())) {
    const auto size = load(runs.actions, i);
    take_stage(runs, i, size, on_line(line.slope, load(sums, i), line.drift, size));
  }
}

HWY_INLINE IntegerVector cell_of(const Cells& cells, Vector position) {
  const Doubles d;
  const auto place =
      hn::Mul(hn::Sub(position, hn::Set(d, cells.origin)), hn::Set(d, cells.density));
  const auto last = static_cast<std::int64_t>(cells.count - 1);
  const auto inside = hn::Min(hn::Max(place, hn::Zero(d)), hn::Set(d, static_cast<double>(last)));
  return hn::And(nearest_integer(inside), hn::Set(Integers(), last));
}

std::size_t one_cell(const Cells& cells, double position) {
  return hn::GetLane(cell_of(cells, hn::Set(Doubles(), position)));
}

void find_actions(Cells cells, const double* actions, const Schedule& schedule, LiveRuns& runs) {
  const Doubles d;
  for (std::size_t i = 0, end = runs.count; i < end; i += hn::Lanes(d)) {
    const auto found = hn::GatherIndex(d, actions, cell_of(cells, load(runs.positions, i)));
    store(found, runs.actions, i);
    if (HWY_LIKELY(hn::AllFalse(d, hn::Eq(found, hn::Zero(d))))) continue;
    for (std::size_t run = i; run < i + hn::Lanes(d); ++run) {
      if (runs.actions[run] == 0) runs.actions[run] = encode(schedule.at(runs.positions[run]));
    }
  }
}

/// For each mask, the lanes that it selects. Highway 1.0's Compress copies such a table at each
/// call.
alignas(64) constexpr auto selected_lanes = [] {
  std::array<std::array<std::int64_t, group_runs>, 1 << group_runs> lanes{};
  for (std::size_t mask = 0; mask < lanes.size(); ++mask) {
    for (std::size_t lane = 0, next = 0; lane < group_runs; ++lane) {
      if ((mask >> lane & 1) != 0) lanes[mask][next++] = lane;
    }
  }
  return lanes;
}();

void split(LiveRuns& live, StoppedRuns& stopped) {
  const Doubles d;
  const std::size_t count = live.count;
  // The runs that fill the last group go on, and are then left off the count.
  const std::size_t end = whole_groups(count);
  std::fill_n(&live.actions[count], group_runs, 1.0);
  const auto stages = hn::Set(d, static_cast<double>(live.stages));
  std::size_t kept = 0;
  std::size_t done = stopped.count;
  for (std::size_t i = 0; i < end; i += hn::Lanes(d)) {
    std::array<std::uint8_t, 8> mask;
    hn::StoreMaskBits(d, hn::Gt(load(live.actions, i), hn::Zero(d)), mask.data());
    const std::size_t going = hwy::PopCount(mask[0]);
    const std::size_t stopping = mask[0] ^ ((1U << hn::Lanes(d)) - 1);
    const auto goers = hn::SetTableIndices(d, selected_lanes[mask[0]].data());
    const auto stoppers = hn::SetTableIndices(d, selected_lanes[stopping].data());
    const auto sort = [&](Column& column, Column& aside) HWY_ATTR {
      const auto values = load(column, i);
      store(hn::TableLookupLanes(values, goers), column, kept);
      store(hn::TableLookupLanes(values, stoppers), aside, done);
    };
    sort(live.positions, stopped.positions);
    sort(live.observations, stopped.observations);
    sort(live.actions, stopped.actions);
    store(stages, stopped.stages, done);
    kept += going;
    done += hn::Lanes(d) - going;
  }
  live.count = kept - (end - count);
  stopped.count = done;
}

void apply(Statistic::Line line, const Runs& runs, Column& out) {
  for (std::size_t i = 0, end = runs.count; i < end; i += hn::Lanes(Doubles())) {
    store(on_line(line.slope, load(runs.positions, i), line.drift, load(runs.observations, i)), out,
          i);
  }
}

void share(std::span<Column> columns, std::size_t count, double scale) {
  const Doubles d;
  if (columns.size() == 2) {
    for (std::size_t i = 0; i < count; i += hn::Lanes(d)) {
      const auto lead = hn::Sub(load(columns[1], i), load(columns[0], i));
      const auto odds = exponential(hn::Neg(hn::Abs(lead)));
      const auto larger = hn::Div(hn::Set(d, scale), hn::Add(hn::Set(d, 1), odds));
      const auto smaller = hn::Mul(larger, odds);
      const auto second_leads = hn::Gt(lead, hn::Zero(d));
      store(hn::IfThenElse(second_leads, smaller, larger), columns[0], i);
      store(hn::IfThenElse(second_leads, larger, smaller), columns[1], i);
    }
    return;
  }
  for (std::size_t i = 0; i < count; i += hn::Lanes(d)) {
    auto top = load(columns[0], i);
    for (const Column& column : columns) top = hn::Max(top, load(column, i));
    auto total = hn::Zero(d);
    for (Column& column : columns) {
      const auto likelihood = exponential(hn::Sub(load(column, i), top));
      store(likelihood, column, i);
      total = hn::Add(total, likelihood);
    }
    const auto factor = hn::Div(hn::Set(d, scale), total);
    for (Column& column : columns) store(hn::Mul(load(column, i), factor), column, i);
  }
}

/// One running sum for each place in a group, so that the order of additions is always the same.
struct GroupSum {
  std::array<double, group_runs> parts;

  HWY_INLINE void set(std::size_t place, Vector sums) {
    hn::StoreU(sums, Doubles(), parts.data() + place);
  }
  double total() const { return std::accumulate(parts.begin(), parts.end(), 0.0); }
};

/// Whether each run from `i` on is before `count`.
HWY_INLINE auto is_before(std::size_t i, std::size_t count) {
  return hn::FirstN(Doubles(), std::min(count - i, group_runs));
}

Sums weigh(const Runs& runs, double action, const Column& weights, double loss, Column& losses) {
  const Doubles d;
  GroupSum values;
  GroupSum squares;
  for (std::size_t place = 0; place < group_runs; place += hn::Lanes(d)) {
    auto sum = hn::Zero(d);
    auto square = sum;
    for (std::size_t i = place, end = runs.count; i < end; i += group_runs) {
      const auto chosen =
          hn::And(hn::Eq(load(runs.actions, i), hn::Set(d, action)), is_before(i, end));
      const auto weight = hn::IfThenElseZero(chosen, load(weights, i));
      sum = hn::Add(sum, weight);
      square = hn::Add(square, hn::Mul(weight, weight));
      store(hn::Add(load(losses, i), hn::Mul(weight, hn::Set(d, loss))), losses, i);
    }
    values.set(place, sum);
    squares.set(place, square);
  }
  return {values.total(), squares.total()};
}

JointSums join(const StoppedRuns& runs, double first_stage, const Column& losses) {
  const Doubles d;
  std::array<GroupSum, 9> totals;
  for (std::size_t place = 0; place < group_runs; place += hn::Lanes(d)) {
    auto x = hn::Zero(d), y = x, z = x, xx = x, xy = x, xz = x, yy = x, yz = x, zz = x;
    for (std::size_t i = place, end = runs.count; i < end; i += group_runs) {
      const auto excess = [&](const Column& column, double least) HWY_ATTR {
        return hn::IfThenElseZero(is_before(i, end), hn::Sub(load(column, i), hn::Set(d, least)));
      };
      const auto a = excess(runs.observations, first_stage);
      const auto b = excess(runs.stages, 1);
      const auto c = excess(losses, 0);
      x = hn::Add(x, a);
      y = hn::Add(y, b);
      z = hn::Add(z, c);
      xx = hn::Add(xx, hn::Mul(a, a));
      xy = hn::Add(xy, hn::Mul(a, b));
      xz = hn::Add(xz, hn::Mul(a, c));
      yy = hn::Add(yy, hn::Mul(b, b));
      yz = hn::Add(yz, hn::Mul(b, c));
      zz = hn::Add(zz, hn::Mul(c, c));
    }
    std::size_t next = 0;
    const auto keep = [&](auto... sums) HWY_ATTR { (totals[next++].set(place, sums), ...); };
    keep(x, y, z, xx, xy, xz, yy, yz, zz);
  }
  JointSums sums;
  for (std::size_t i = 0, next = 3; i < 3; ++i) {
    sums.values[i] = totals[i].total();
    for (std::size_t j = i; j < 3; ++j) {
      sums.products[i][j] = sums.products[j][i] = totals[next++].total();
    }
  }
  return sums;
}

}  // namespace multistage::simulation::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace multistage::simulation {

std::size_t draw_stages(const AliasView& tables, const std::uint64_t* words, std::size_t first,
                        std::size_t end, LiveRuns& runs) {
  return MULTISTAGE_DISPATCH(draw)(tables, words, first, end, runs);
}

void add_sums(Statistic::Line line, const Column& sums, LiveRuns& runs) {
  MULTISTAGE_DISPATCH(add)(line, sums, runs);
}

std::size_t Cells::index_of(double position) const {
  return MULTISTAGE_DISPATCH(one_cell)(*this, position);
}

void look_up(const Cells& cells, const double* actions, const Schedule& schedule, LiveRuns& runs) {
  MULTISTAGE_DISPATCH(find_actions)(cells, actions, schedule, runs);
}

void retire(LiveRuns& live, StoppedRuns& stopped) {
  if (live.has_memories || !live.log_likelihoods.empty()) {
    for (std::size_t run = 0, kept = 0; run < live.count; ++run) {
      const bool goes_on = live.actions[run] > 0;
      Runs& home = goes_on ? static_cast<Runs&>(live) : stopped;
      const std::size_t place = goes_on ? kept : stopped.count + run - kept;
      for (std::size_t i = 0; i < live.log_likelihoods.size(); ++i) {
        home.log_likelihoods[i][place] = live.log_likelihoods[i][run];
      }
      live.memories[kept] = live.memories[run];
      kept += goes_on ? 1 : 0;
    }
  }
  MULTISTAGE_DISPATCH(split)(live, stopped);
}

void apply_line(Statistic::Line line, const Runs& runs, Column& out) {
  MULTISTAGE_DISPATCH(apply)(line, runs, out);
}

void share_likelihood(std::span<Column> columns, std::size_t count, double scale) {
  MULTISTAGE_DISPATCH(share)(columns, count, scale);
}

Sums weigh_action(const Runs& runs, double action, const Column& weights, double loss,
                  Column& losses) {
  return MULTISTAGE_DISPATCH(weigh)(runs, action, weights, loss, losses);
}

JointSums sum_jointly(const StoppedRuns& runs, double first_stage, const Column& losses) {
  return MULTISTAGE_DISPATCH(join)(runs, first_stage, losses);
}

}  // namespace multistage::simulation
#endif
