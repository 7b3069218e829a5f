#include <algorithm>
#include <bit>
#include <cmath>

#include <multistage/simulate/detail/alias_sampler.hpp>

namespace multistage::simulation {
namespace {

constexpr double lightest_tail = 1e-15;
constexpr double largest_size = 4096;
constexpr double largest_variance = 150 * 150;
constexpr double largest_k = 1e9;
/// The tables are forgotten when they pass this many entries, and built again as needed.
constexpr std::size_t max_entries = 1 << 22;

}  // namespace

Count AliasSampler::largest_table(const Walk& walk, const Parameters& truth) {
  const Walk::PositionLattice& lattice = *walk.lattice();
  const Moments step = walk.moments(truth);
  const double mean = std::abs(step.mean - lattice.drift) / lattice.step;
  const double variance = step.variance / (lattice.step * lattice.step);
  if (!(variance <= largest_variance && mean <= largest_k)) return 0;
  // A heavy tail makes a table long though the variance is small.
  if (LatticeLaw(walk, truth, lightest_tail).of(1)->size() > 1 << 14) return 0;
  return static_cast<Count>(
      std::min({largest_size, largest_variance / variance, largest_k / mean}));
}

AliasSampler::AliasSampler(const Walk& walk, const Parameters& truth, Count largest)
    : lattice_(*walk.lattice()),
      law_(walk, truth, lightest_tail),
      largest_(largest),
      directory_(largest + 1) {}

std::int64_t AliasSampler::table_for(Count size) {
  if (directory_[size] != 0) return directory_[size];
  const auto law = law_.of(size);
  const std::size_t start = entries_.size();
  const std::size_t length = append_alias_table(law->values, entries_);
  return directory_[size] = law->first << 32 |
                            static_cast<std::int64_t>(start << AliasView::width_bits) |
                            std::countr_zero(length);
}

void AliasSampler::advance(LiveRuns& runs, RandomStream& random) {
  if (entries_.size() > max_entries) {
    entries_.clear();
    std::fill(directory_.begin(), directory_.end(), 0);
  }
  draw(runs, random);
  if (runs.longest <= largest_) return;
  for (std::size_t run = 0; run < runs.count; ++run) {
    const Count rest = static_cast<Count>(runs.actions[run]) - largest_;
    runs.positions[run] += lattice_.step * draw_in_parts(rest, random);
  }
  random.consume(random.peek().size() % group_runs);
}

void AliasSampler::draw(LiveRuns& runs, RandomStream& random) {
  // Words are taken in whole groups, so that each run gets the same one on every processor.
  std::fill_n(&runs.actions[runs.count], group_runs, runs.actions[0]);
  const std::size_t count = whole_groups(runs.count);
  for (std::size_t done = 0; done < count;) {
    const auto words = random.peek();
    const std::size_t end = std::min(count, done + words.size());
    const AliasView tables{directory_.data(), entries_.data(), static_cast<double>(largest_),
                           lattice_.step, lattice_.drift};
    const std::size_t reached = draw_stages(tables, words.data(), done, end, runs);
    random.consume(reached - done);
    done = reached;
    for (std::size_t run = reached; run < std::min(end, reached + group_runs); ++run) {
      table_for(std::min(static_cast<Count>(runs.actions[run]), largest_));
    }
  }
}

double AliasSampler::draw_in_parts(Count size, RandomStream& random) {
  Count k = 0;
  for (; size > 0; size -= largest_) {
    const std::int64_t table = table_for(std::min(size, largest_));
    const std::size_t length = std::size_t{1} << (table & ((1 << AliasView::width_bits) - 1));
    const std::size_t start = static_cast<std::uint32_t>(table) >> AliasView::width_bits;
    k += (table >> 32) + draw_index({&entries_[start], length}, random.next());
  }
  return k;
}

double AliasSampler::effort(double observations, double stages) const {
  return 3 * (stages + observations / largest_);
}

}  // namespace multistage::simulation
