#include <algorithm>
#include <cmath>
#include <utility>

#include <multistage/core/context.hpp>
#include <multistage/simulate/detail/alias_table.hpp>
#include <multistage/simulate/detail/atom_sampler.hpp>

namespace multistage::simulation {
namespace {

/// A table of this many stays in the first cache.
constexpr std::size_t max_sequences = 1024;
constexpr std::size_t max_steps = 1 << 15;
constexpr std::size_t longest_sequence = 10;

}  // namespace

std::vector<Atom> AtomSampler::steps_of(const Setting& setting, const Parameters& truth) {
  if (!setting.walk) return {};
  std::vector<Atom> steps = discretise(*setting.problem.model, truth, [&](auto values, auto out) {
    setting.statistic.increments(values, out);
  });
  const auto is_finite = [](const Atom& step) { return std::isfinite(step.value); };
  return steps.size() <= max_steps && std::ranges::all_of(steps, is_finite) ? steps
                                                                            : std::vector<Atom>{};
}

AtomSampler::AtomSampler(const std::vector<Atom>& steps) {
  std::vector<Atom> sequences{{0, 1}};
  do {
    Table& table = tables_.emplace_back();
    std::vector<double> masses;
    for (const Atom& start : std::exchange(sequences, {})) {
      for (const Atom& step : steps) {
        sequences.push_back({start.value + step.value, start.mass * step.mass});
        table.moves.push_back(sequences.back().value);
        masses.push_back(sequences.back().mass);
      }
    }
    table.moves.resize(append_alias_table(std::move(masses), table.entries));
  } while (sequences.size() * steps.size() <= max_sequences && tables_.size() < longest_sequence);
}

double AtomSampler::Table::draw(RandomStream& random) const {
  return moves[draw_index(entries, random.next())];
}

void AtomSampler::advance(LiveRuns& runs, RandomStream& random) {
  const Count longest = std::ssize(tables_);
  for (std::size_t run = 0; run < runs.count; ++run) {
    throw_if_cancelled();
    auto left = static_cast<Count>(runs.actions[run]);
    double move = 0;
    for (; left > longest; left -= longest) move += tables_.back().draw(random);
    runs.positions[run] += move + tables_[left - 1].draw(random);
    runs.observations[run] += runs.actions[run];
  }
}

double AtomSampler::effort(double observations, double stages) const {
  return 4 * (stages + observations / tables_.size());
}

}  // namespace multistage::simulation
