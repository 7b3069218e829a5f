#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <utility>

#include <multistage/asymptotic/normal.hpp>
#include <multistage/core/error.hpp>
#include <multistage/inference/detail/stage_laws.hpp>
#include <multistage/reduction/detail/real_evaluator.hpp>

namespace multistage {
namespace {

// Outcomes are listed while the geometric mean of the arms' standard deviations is at most so many
// counts: along the critical value of a single stage; in a first stage, or at fixed looks; in the
// first of two, for each of which the second is listed; and in any of hundreds of later stages.
constexpr double listed_in_one_stage = 300;
constexpr double listed_in_few_stages = 15;
constexpr double listed_in_two_stages = 8;
constexpr double listed_in_many_stages = 4.5;

// Rough costs, in multiplications.
constexpr double work_per_outcome = 60;
constexpr double tests_per_z_law = 200;

double work_per_test(const ScoreModel& model) {
  if (model.test().normality() != StageTest::Normality::nearly) return 3000;
  if (!model.family().is_polynomial())
    return model.arms().is_no_effect(model.arms().null_effect()) && model.family().has_counts()
               ? 200
               : 8000;
  return model.arms().is_no_effect(model.arms().null_effect()) ? 200 : 2500;
}

bool always_stops(const Schedule& rule) {
  return std::ranges::all_of(rule.actions(), &Action::stops);
}

void record_stop(const Checkpoint& at, std::size_t decision, double mass, Flow& flow) {
  flow.accept[decision] += mass;
  flow.by_observations[at.observations] += mass;
  flow.by_stages[at.stages] += mass;
  if (at.stages <= std::ssize(flow.accept_at_look))
    flow.accept_at_look[at.stages - 1][decision] += mass;
}

void add_flow(const Flow& part, Flow& whole) {
  whole.observations += part.observations;
  whole.stages += part.stages;
  whole.dropped += part.dropped;
  whole.dropped_error += part.dropped_error;
  for (std::size_t i = 0; i < part.accept.size(); ++i) {
    whole.accept[i] += part.accept[i];
    for (std::size_t look = 0; look < part.accept_at_look.size(); ++look)
      whole.accept_at_look[look][i] += part.accept_at_look[look][i];
  }
  for (const auto& [count, mass] : part.by_observations) whole.by_observations[count] += mass;
  for (const auto& [count, mass] : part.by_stages) whole.by_stages[count] += mass;
}

/// Each atom is shared between its two nearest nodes.
Weights on_grid(const std::vector<Atom>& atoms, double spacing) {
  const auto [least, greatest] = std::ranges::minmax(atoms, {}, &Atom::value);
  Weights masses;
  masses.cover(std::llround(least.value / spacing) - 1, std::llround(greatest.value / spacing) + 2);
  const Splitter splitter(spacing, 0, infinity);
  for (const Atom& atom : atoms)
    splitter.split(atom.value, atom.mass, [&](Count node, double mass) { masses[node] += mass; });
  return masses;
}

}  // namespace

/// The moves of the position on one grid, under one truth.
class RealEvaluator::Laws final : public GridLaw {
 public:
  Laws(RealEvaluator& evaluator, const Parameters& truth, double spacing, double listed)
      : evaluator_(evaluator), truth_(truth), spacing_(spacing), listed_(listed) {}

  SparseLaw of(Count size) override {
    Weights masses =
        evaluator_.is_listed(truth_, size, listed_) ? of_outcomes(size) : of_density(size);
    masses.trim(evaluator_.cutoff_ / 100);
    SparseLaw law{{}, masses.values};
    for (Count node = masses.first; node < masses.end(); ++node) law.nodes.push_back(node);
    return law;
  }

 private:
  Weights of_outcomes(Count size) {
    std::vector<Atom> atoms = evaluator_.counts_->stage(truth_, size, evaluator_.cutoff_).atoms();
    for (Atom& atom : atoms) atom.value = evaluator_.move_of(atom.value, size);
    evaluator_.work_ += work_per_outcome * (atoms.size() + 500);
    return on_grid(atoms, spacing_);
  }

  Weights of_density(Count size) {
    const ZLaw& law = evaluator_.law_of(truth_, size);
    const int sign = evaluator_.model_.arms().sign();
    const auto [low, high] = std::minmax({evaluator_.move_of(sign * law.range.from, size),
                                          evaluator_.move_of(sign * law.range.to, size)});
    // A stage that is far shorter than the others is sampled between the nodes too.
    const double step = spacing_ / std::ceil(50 * spacing_ / (high - low));
    const double origin = evaluator_.move_of(0, size);
    const double per_z = sign * (evaluator_.move_of(1, size) - origin);
    std::vector<Atom> atoms;
    for (auto i = static_cast<Count>(std::ceil(low / step)); i * step <= high; ++i)
      atoms.push_back({i * step, law.density((i * step - origin) / per_z)});
    evaluator_.work_ += 4 * work_per_outcome * atoms.size();
    Weights masses = on_grid(atoms, spacing_);
    masses.normalise();
    return masses;
  }

  RealEvaluator& evaluator_;
  const Parameters& truth_;
  double spacing_;
  double listed_;
};

RealEvaluator::RealEvaluator(const Problem& problem)
    : walk_(problem),
      model_(*score_model(problem)),
      line_(*walk_.statistic().on_sum()),
      work_per_test_(work_per_test(model_)) {
  if (model_.arms().has_control() && model_.family().has_counts()) counts_.emplace(problem);
}

double RealEvaluator::move_of(double z, Count size) const {
  return line_.slope * std::sqrt(size) * z + line_.drift * size;
}

bool RealEvaluator::is_listed(const Parameters& truth, Count size, double spread) const {
  if (!counts_) return false;
  // Edgeworth's series will not do for an arm with few events, however many the other has.
  constexpr double few = 3;
  const auto [least, greatest] = counts_->spreads(truth, size);
  return least * greatest <= spread * spread || (least < few && greatest < 200);
}

const ZLaw& RealEvaluator::law_of(const Parameters& truth, Count size) {
  constexpr std::size_t max_known = 20'000;
  if (laws_.size() > max_known) laws_.clear();
  const auto known = laws_.find({truth, size});
  if (known != laws_.end()) return known->second;
  throw_if_cancelled();
  work_ += tests_per_z_law * work_per_test_;
  return laws_[{truth, size}] = model_.test().law(truth, size);
}

/// The difference of two counts is whole, so a bound can be half a count from where a density has
/// it. But the bound in counts moves with their sum, by z v' / 2 in standard deviation for a
/// variance v(mean), and that smooths the steps away.
double RealEvaluator::lattice_shift(const Parameters& truth, Count size) const {
  const auto [least, greatest] = counts_->spreads(truth, size);
  const ExponentialFamily& family = model_.family();
  const auto shape = family.at(truth.back());
  const double change = 1e-4 * shape.variance;
  const double slope = (family.variance_with(shape.mean + change) - shape.variance) / change;
  constexpr double least_z = 1.3;
  return std::exp(-std::pow(std::numbers::pi * least_z * slope, 2) / 2) / 2 /
         std::hypot(least, greatest);
}

double RealEvaluator::Followed::allowance(double chance) const {
  const double z = asymptotic::upper_normal_quantile(chance);
  return shift * std::exp(-z * z / 2) / std::sqrt(2 * std::numbers::pi) +
         roughness * std::min(chance, 1 - chance);
}

std::map<std::size_t, std::vector<Atom>> RealEvaluator::take_first_stage(const Parameters& truth,
                                                                         const Checkpoint& first,
                                                                         const Schedule& rule,
                                                                         Flow& flow) {
  std::map<std::size_t, std::vector<Atom>> going_on;
  std::vector<double> stopped(flow.accept.size());
  flow.dropped = 1;
  for (const auto& [z, mass] : counts_->stage(truth, first.observations, cutoff_).atoms()) {
    const double position = move_of(z, first.observations);
    const std::size_t index = rule.index_of(position);
    const Action& action = rule.actions()[index];
    if (action.stops()) stopped[action.decision] += mass;
    if (!action.stops()) going_on[index].push_back({position, mass});
    flow.dropped -= mass;
    work_ += 2 * work_per_outcome;
  }
  for (std::size_t decision = 0; decision < stopped.size(); ++decision)
    record_stop(first, decision, stopped[decision], flow);
  // With equal arms, outcomes come in pairs that have one z.
  for (auto& [index, atoms] : going_on) {
    std::ranges::sort(atoms, {}, &Atom::value);
    std::size_t kept = 0;
    for (std::size_t i = 1; i < atoms.size(); ++i) {
      if (atoms[i].value - atoms[kept].value < 1e-13) {
        atoms[kept].mass += atoms[i].mass;
      } else {
        atoms[++kept] = atoms[i];
      }
    }
    atoms.resize(kept + 1);
  }
  flow.dropped = flow.dropped_error = std::abs(flow.dropped);
  flow.observations = flow.longest_stage = first.observations;
  flow.stages = 1;
  return going_on;
}

void RealEvaluator::take_last_stage(const Parameters& truth, const std::vector<Atom>& from,
                                    Count size, const Checkpoint& end, const Schedule& rule,
                                    Flow& flow) {
  const CountOutcomes::Stage stage = counts_->stage(truth, size, cutoff_);
  const double origin = move_of(0, size);
  const double per_z = move_of(1, size) - origin;
  std::vector<double> stopped(flow.accept.size());
  for (const auto& [position, mass] : from) {
    double reaching = 1;
    for (std::size_t i = 0; i < rule.actions().size(); ++i) {
      const double beyond =
          i < rule.edges().size() ? stage.tail((rule.to(i) - position - origin) / per_z) : 0;
      stopped[rule.actions()[i].decision] += mass * (std::exchange(reaching, beyond) - beyond);
    }
    flow.observations += mass * size;
    flow.stages += mass;
  }
  for (std::size_t decision = 0; decision < stopped.size(); ++decision)
    record_stop(end, decision, std::max(0.0, stopped[decision]), flow);
  const double outcomes = 15 * (1 + counts_->spreads(truth, size).to);
  work_ += work_per_outcome * outcomes * (20 + from.size() * rule.edges().size());
}

RealEvaluator::Followed RealEvaluator::follow(const TestPolicy& policy, const Parameters& truth,
                                              int levels) {
  // A search then loses about 1e-4 of the error.
  cutoff_ = levels == 1 ? 1e-5 * std::exp(-evidence_needed(problem())) / 50
                        : std::min(1e-13, walk_.negligible(1e-10));
  Rules rules(walk_, policy);
  const std::size_t decisions = problem().hypotheses.size();
  const Action action = first_action(policy, decisions);
  const Checkpoint first{1, action.size, action.memory};
  const Schedule& rule = rules.at(first);
  const auto after = [&](const Action& next) {
    return Checkpoint{2, action.size + next.size, next.memory};
  };
  const bool has_two_stages = std::ranges::all_of(rule.actions(), [&](const Action& next) {
    return next.stops() || always_stops(rules.at(after(next)));
  });
  const Count looks = rules.traits().looks;
  Flow start{.accept = std::vector<double>(decisions)};
  start.accept_at_look.assign(looks, start.accept);

  if (always_stops(rule) && is_listed(truth, action.size, listed_in_one_stage)) {
    take_last_stage(truth, {{0, 1}}, action.size, first, rule, start);
    start.dropped = start.dropped_error = 10 * cutoff_;
    return {std::vector(levels, start), true};
  }
  const bool is_first_listed = is_listed(truth, action.size, listed_in_few_stages);
  const auto going_on = is_first_listed ? take_first_stage(truth, first, rule, start)
                                        : std::map<std::size_t, std::vector<Atom>>();
  if (has_two_stages && is_listed(truth, action.size, listed_in_two_stages)) {
    for (const auto& [index, atoms] : going_on) {
      const Action& next = rule.actions()[index];
      take_last_stage(truth, atoms, next.size, after(next), rules.at(after(next)), start);
    }
    return {std::vector(levels, start), true};
  }

  // Equal stages of counts keep their atoms together, and those need a fine grid. Stages of many
  // sizes spread them out.
  const NextStage stage{0, 1.0 * action.size, first};
  const double typical = resolution_for(rules, {&stage}, 0).typical_size;
  // Without a limit on the stages there are many, which need no fine grid to smooth their atoms.
  const bool has_many_stages = !rules.traits().uses_stages && !has_two_stages;
  const double finest = has_many_stages    ? 16
                        : !is_first_listed ? 24
                        : looks == 0       ? 48
                                           : std::clamp(1200.0 / looks, 48.0, 400.0);
  Followed followed;
  if (is_first_listed) {
    followed.shift = (looks > 0 ? 0.5 : 0.1) / finest;
  } else if (counts_) {
    followed.shift = lattice_shift(truth, action.size);
  }
  if (!is_first_listed) followed.roughness = law_of(truth, action.size).roughness;
  const bool keeps_observations = has_two_stages || !rules.ignores_observations();
  const bool keeps_stages = !keeps_observations || has_two_stages || rules.traits().uses_stages;
  for (int level = 0; level < levels; ++level) {
    const double cells =
        levels == 1 ? std::min(finest, 96.0) / 2 : std::ldexp(finest, level + 1 - levels);
    const Axis axis{Axis::Kind::grid, line_.slope * std::sqrt(typical) / cells};
    PolicyReader reader(walk_, policy, axis);
    Transitions moves(
        walk_, axis, cutoff_ / 100,
        std::make_unique<Laws>(*this, truth, axis.step,
                               looks > 0 ? listed_in_few_stages : listed_in_many_stages));
    std::vector<MassGoingOn> starts;
    if (!is_first_listed) starts.push_back({{}, action, {0, {1}}});
    for (const auto& [index, atoms] : going_on)
      starts.push_back({first, rule.actions()[index], on_grid(atoms, axis.step)});
    const auto flow = carry_forward(reader, moves, decisions,
                                    {.keeps_observations = keeps_observations,
                                     .keeps_stages = keeps_stages,
                                     .cutoff = cutoff_,
                                     .budget = 3e10,
                                     .looks = looks},
                                    starts);
    if (!flow)
      throw InputError(
          "the test has too many stages to evaluate on these data; give it max_stages, or a cost "
          "for each stage");
    work_ += flow->work;
    add_flow(*flow, followed.flows.emplace_back(start));
    if (!keeps_observations) followed.flows.back().by_observations.clear();
    if (!keeps_stages) followed.flows.back().by_stages.clear();
  }
  return followed;
}

Performance RealEvaluator::operator()(const TestPolicy& policy, const Questions& questions) {
  const TrueDistributions truths(problem(), questions);
  constexpr int levels = 3;
  std::vector<Followed> under_each;
  under_each.reserve(truths.size());
  for (const Parameters& truth : truths.parameters)
    under_each.push_back(follow(policy, truth, levels));
  const bool is_exact = std::ranges::all_of(under_each, &Followed::is_exact);
  Passes passes;
  passes.levels.resize(is_exact ? 1 : levels);
  for (std::size_t level = 0; level < passes.levels.size(); ++level) {
    for (const Followed& followed : under_each)
      passes.levels[level].push_back(followed.flows[level]);
  }
  Performance performance = summarise(problem(), truths, passes);
  performance.method = is_exact ? Method::exact : Method::grid;
  performance.first_stage = first_stage(policy, problem().hypotheses.size());

  const auto widen = [](const Followed& followed, OperatingCharacteristics& under) {
    for (Estimate& chance : under.accept) chance.error += followed.allowance(chance.value);
    under.error.error += followed.allowance(under.error.value);
    for (Estimate* mean : {&under.observations, &under.stages})
      mean->error += followed.allowance(0.2) * mean->value;
  };
  for (std::size_t i = 0; i < truths.asked.size(); ++i)
    widen(under_each[truths.asked[i]], performance.evaluated_at[i]);
  for (Estimate* mean : {&performance.risk, &performance.observations, &performance.stages})
    mean->error +=
        std::max(under_each[0].allowance(0.2), under_each[1].allowance(0.2)) * mean->value;
  for (std::size_t i = 0; i < performance.hypotheses.size(); ++i) {
    OperatingCharacteristics& under = performance.hypotheses[i];
    widen(under_each[i], under);
    const auto law = [&](std::map<Count, double> Flow::*masses) -> std::optional<Distribution> {
      const auto& flows = under_each[i].flows;
      if (!questions.distributions || (flows.back().*masses).empty()) return std::nullopt;
      Distribution result = distribution_of(flows.back().*masses, flows.back().dropped,
                                            is_exact ? nullptr : &(flows[1].*masses));
      if (policy.traits().bounded) result.maximum = result.values.back();
      return result;
    };
    under.observation_distribution = law(&Flow::by_observations);
    under.stage_distribution = law(&Flow::by_stages);
  }
  return performance;
}

std::pair<Estimate, Method> RealEvaluator::rejection(const TestPolicy& policy,
                                                     const Parameters& truth, bool is_fine) {
  const Followed followed = follow(policy, truth, is_fine ? 3 : 1);
  std::vector<double> chances;
  chances.reserve(followed.flows.size());
  for (const Flow& flow : followed.flows)
    chances.push_back(std::accumulate(flow.accept.begin() + 1, flow.accept.end(), 0.0));
  Estimate chance{chances.back(), is_fine ? followed.flows.back().dropped_error : 0};
  if (is_fine) {
    const double change = chances[2] - chances[1];
    chance.value += change / 3;
    chance.error += std::abs(4 * change - (chances[1] - chances[0])) / 3 + std::abs(change) / 8;
  }
  chance.error += followed.allowance(chance.value);
  return {chance, followed.is_exact ? Method::exact : Method::grid};
}

}  // namespace multistage
