#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include <multistage/plugin/registry.hpp>
#include <multistage/workflow/detail/study/read_nuisance.hpp>
#include <multistage/workflow/detail/study/read_policies.hpp>
#include <multistage/workflow/detail/study/read_problem.hpp>
#include <multistage/workflow/detail/text/text.hpp>
#include <multistage/workflow/detail/values/distributions.hpp>

namespace multistage::workflow {
namespace {

bool is_swept(const std::optional<Value>& value) { return value && value->node().swept; }

/// Sets the family, and gives the parameters that `model` has for all the hypotheses.
Defaults read_model(const Value& model, const Value& hypotheses, const Registry& registry,
                    Problem& problem) {
  const Value family = model.word_or("family", "{family: normal, sd: 2}");
  const std::string name = family.text();
  try {
    problem.model = find_model(registry, name);
  } catch (const InputError& error) {
    family.fail(error.what());
  }
  const Schema& schema = problem.model->schema();
  const Fields fields(model, parameter_keys(schema, {"family"}));
  if (const auto mtbf = fields.find("mtbf"); mtbf && takes_mtbf(schema))
    return {read_parameters(schema, model, fields, Defaults(1))};
  Defaults defaults(schema.size());
  for (std::size_t i = 0; i < schema.size(); ++i) {
    const auto value = fields.find(schema[i].name);
    if (value) defaults[i] = read_parameter(schema[i], *value);
    if (!is_swept(value)) continue;
    const auto items = hypotheses.items(max_hypotheses);
    if (std::all_of(items.begin(), items.end(), [&](auto& h) { return h.peek(schema[i].name); })) {
      value->fail_at_key(
          fmt::format("sweeping {} changes nothing, since every hypothesis has its own "
                      "'{}'; remove it from them",
                      value->path(), schema[i].name));
    }
  }
  return defaults;
}

/// Hypotheses with no prior share what the others leave. If all have one, those that are not swept
/// make room, in proportion, for those that are.
void set_priors(const Value& list, const std::vector<std::optional<Value>>& given, Problem& problem,
                std::vector<std::string>& notes) {
  const bool all_given = std::all_of(given.begin(), given.end(), [](auto& prior) { return prior; });
  const bool any_swept = std::any_of(given.begin(), given.end(), is_swept);
  const auto yields = [&](std::size_t i) {
    return all_given ? any_swept && !is_swept(given[i]) : !given[i];
  };
  double fixed = 0;
  double yielding = 0;
  for (std::size_t i = 0; i < given.size(); ++i) {
    const double prior = given[i] ? given[i]->number() : 1;
    if (prior <= 0 || prior > 1) given[i]->must_be("in (0, 1]");
    problem.hypotheses[i].prior = prior;
    (yields(i) ? yielding : fixed) += prior;
  }
  const double rounding = 0.005 * given.size();  // Each may have been cut to two decimals.
  if (yielding > 0 ? fixed >= 1 : std::abs(fixed - 1) > rounding) {
    const auto last = std::find_if(given.rbegin(), given.rend(), [&](auto& prior) {
      return any_swept ? is_swept(prior) : prior.has_value();
    });
    (*last)->fail(fmt::format("the priors given in {} sum to {:.6g}, but must {}", list.path(),
                              fixed,
                              yielding > 0 ? "leave a share of 1 for the other hypotheses"
                                           : "sum to 1; leave one out to give it the rest"));
  }
  if (yielding == 0 && std::abs(fixed - 1) > 1e-6) {
    notes.push_back(fmt::format("the priors sum to {:.6g}, and were scaled to sum to 1", fixed));
  }
  for (std::size_t i = 0; i < given.size(); ++i) {
    double& prior = problem.hypotheses[i].prior;
    if (yields(i)) prior = (1 - fixed) * prior / yielding;
    if (yielding == 0) prior /= fixed;
  }
}

/// The loss for each wrong decision, by the name of the hypothesis that is accepted.
void read_losses(const Value& map, std::size_t truth, Problem& problem) {
  std::vector<std::string> names;
  names.reserve(problem.hypotheses.size());
  for (const Hypothesis& hypothesis : problem.hypotheses) names.push_back(hypothesis.name);
  const Fields fields(map, names);
  std::vector<double> losses;
  for (const std::string& name : names) {
    const auto loss = fields.find(name);
    const bool is_right = losses.size() == truth;
    if (!loss && !is_right)
      map.fail(fmt::format("{} has no loss for accepting {}; give one for each other hypothesis",
                           map.path(), quote(name)));
    losses.push_back(loss ? loss->number() : 0);
    if (is_right ? losses.back() != 0 : losses.back() < 0)
      loss->must_be(is_right ? "0 or left out, since that decision is right" : "0 or more");
  }
  Hypothesis& hypothesis = problem.hypotheses[truth];
  hypothesis.penalty = std::ranges::max(losses);
  if (hypothesis.penalty == 0)
    map.fail(map.path() + " has no loss above 0; give one, or remove the hypothesis");
  if (std::ranges::count(losses, hypothesis.penalty) + 1 < std::ssize(losses))
    hypothesis.losses = std::move(losses);
}

void read_hypotheses(const Value& list, const Defaults& defaults, Problem& problem,
                     std::vector<std::string>& notes) {
  const Schema& schema = problem.model->schema();
  const auto keys = parameter_keys(schema, {"name", "prior", "penalty", "error"});
  const auto is_map = [](const Node& node) { return node.kind == Node::Kind::map; };
  if (list.is_map() && std::ranges::any_of(list.node().children, is_map)) {
    list.must_be("a list, with a line such as '- {name: good, ...}' for each hypothesis");
  }
  std::vector<std::optional<Value>> priors;
  std::vector<std::optional<Value>> penalties;
  for (const Value& item : list.items(max_hypotheses)) {
    const Fields fields(item, keys);
    const auto name = fields.find("name");
    const auto penalty = fields.find("penalty");
    Hypothesis hypothesis{.name = name ? name->text() : fmt::format("H{}", priors.size()),
                          .parameters = read_parameters(schema, item, fields, defaults)};
    const auto namesake = std::ranges::find(problem.hypotheses, hypothesis.name, &Hypothesis::name);
    if (namesake != problem.hypotheses.end()) {
      name.value_or(item).fail(
          fmt::format("hypotheses[{}] and {} are both called {}; give each its own 'name'",
                      namesake - problem.hypotheses.begin(), item.path(), quote(hypothesis.name)));
    }
    if (penalty && !penalty->is_map()) hypothesis.penalty = penalty->number();
    penalties.push_back(penalty);
    if (const auto error = fields.find("error")) {
      if (penalty) error->fail_at_key(item.path() + " has both 'penalty' and 'error'; keep one");
      hypothesis.error_target = error->number();
    }
    problem.hypotheses.push_back(std::move(hypothesis));
    priors.push_back(fields.find("prior"));
  }
  for (std::size_t i = 0; i < penalties.size(); ++i) {
    if (penalties[i] && penalties[i]->is_map()) read_losses(*penalties[i], i, problem);
  }
  set_priors(list, priors, problem, notes);
}

void read_goal(const Value& goal, Problem& problem) {
  const auto& names = goal_names();
  const std::string name =
      goal.word_or("name", "{name: cross, boundary: 40}").one_of(names, "goal");
  problem.goal = static_cast<Goal>(std::find(names.begin(), names.end(), name) - names.begin());
  const Fields fields(goal, {"name", "boundary"});
  const auto boundary = fields.find("boundary");
  if (problem.goal == Goal::cross) {
    if (!boundary)
      goal.fail("the goal 'cross' needs a boundary, as in {name: cross, boundary: 40}");
    problem.boundary = boundary->number();
  } else if (boundary) {
    boundary->fail_at_key(
        fmt::format("the goal '{}' has no boundary; remove it, or use 'cross'", name));
  }
}

/// With `optional`, an observation costs 1 and a stage nothing unless said.
Costs read_costs(const Value& section, bool optional, std::vector<std::string>& notes) {
  if (!section.is_map()) section.must_be("a map, such as {observation: 1, stage: 5}");
  const Fields fields(section, {"observation", "stage", "ratio"});
  const auto observation = fields.find("observation");
  const auto stage = fields.find("stage");
  const auto ratio = fields.find("ratio");
  if (!optional && section.node().children.size() < 2) {
    section.fail(
        "costs needs two of 'observation', 'stage' and 'ratio' (stage / observation), "
        "as in {observation: 1, stage: 5}");
  }
  Costs costs;
  if (observation) costs.observation = observation->number();
  if (stage) costs.stage = stage->number();
  if (!ratio) return costs;

  const double h = ratio->number();
  if (h < 0) ratio->must_be("0 or more");
  if (stage && !observation) {
    if (costs.stage <= 0)
      stage->must_be("positive beside 'ratio'; for free stages give 'observation' and 'stage'");
    if (h == 0)
      ratio->must_be("positive beside 'stage'; for free stages give 'observation' and 'stage'");
    return {costs.stage / h, costs.stage};
  }
  const double implied = h * costs.observation;
  if (stage && is_swept(ratio) && !is_swept(stage)) {
    notes.emplace_back(
        "along costs.ratio the cost of an observation is kept, and that of a stage follows");
  } else if (stage && is_swept(ratio) && !is_swept(observation) && h > 0) {
    return {costs.stage / h, costs.stage};
  } else if (stage && std::abs(costs.stage - implied) > 1e-9 * implied) {
    ratio->fail(fmt::format(
        "costs.ratio is {}, but stage / observation is {} / {}; give only two of the three", h,
        costs.stage, costs.observation));
  }
  return {costs.observation, implied};
}

bool works_on_examples(Problem problem) {
  problem.minimize_at.clear();
  problem.sides = 1;
  problem.hypotheses.resize(problem.goal == Goal::cross ? 1 : 2);
  for (std::size_t i = 0; i < problem.hypotheses.size(); ++i) {
    Hypothesis& hypothesis = problem.hypotheses[i];
    hypothesis.prior = 1.0 / problem.hypotheses.size();
    hypothesis.parameters.clear();
    hypothesis.losses.clear();
    for (const ParameterSpec& spec : problem.model->schema()) {
      const auto& values = i == 0 ? spec.example_null : spec.example_alternative;
      hypothesis.parameters.insert(hypothesis.parameters.end(), values.begin(), values.end());
    }
  }
  try {
    validate(problem);
  } catch (const ModelError&) {
    return false;
  } catch (const InputError&) {
    // The examples need not suit this problem's costs or goal.
  }
  return true;
}

}  // namespace

void validate_given(const Problem& problem) {
  try {
    validate(problem);
  } catch (const ModelError& error) {
    if (!works_on_examples(problem)) throw;
    throw InputError(fmt::format(
        "the hypotheses' parameters are too extreme to compute with ({}); measure in a unit, and "
        "from an origin, that bring them nearer 1",
        error.what()));
  }
}

const std::vector<std::string>& goal_names() {
  static const std::vector<std::string> names{"decide", "power-one", "cross"};
  return names;
}

Problem read_problem(const Value& study, const Fields& sections, const Registry& registry,
                     std::vector<std::string>& notes) {
  Problem problem;
  const Value model = sections.require("model", "bernoulli");
  const Value hypotheses = sections.require("hypotheses", "[{p: 0.4}, {p: 0.6}]");
  read_hypotheses(hypotheses, read_model(model, hypotheses, registry, problem), problem, notes);
  if (const auto goal = sections.find_given("goal")) read_goal(*goal, problem);
  const bool targets = std::any_of(problem.hypotheses.begin(), problem.hypotheses.end(),
                                   [](const Hypothesis& h) { return h.error_target.has_value(); });
  const auto policies = sections.find_given("policies");
  const auto has_penalty = [](const Value& item) { return item.peek("penalty").has_value(); };
  problem.prices_errors = targets || !policies ||
                          std::ranges::any_of(hypotheses.items(max_hypotheses), has_penalty) ||
                          needs_objective(*policies);
  const bool needs_costs = !targets && problem.prices_errors;
  if (needs_costs || sections.find_given("costs")) {
    problem.costs =
        read_costs(sections.require("costs", "{observation: 1, stage: 5}"), !needs_costs, notes);
  }
  if (const auto sides = sections.find_given("sides"))
    problem.sides = static_cast<int>(sides->whole(1, 2));
  problem = read_nuisance(study, sections, std::move(problem), notes);
  try {
    validate_given(problem);
  } catch (const InputError& error) {
    (error.key().empty() ? hypotheses : study).blame(error);
  }
  return problem;
}

}  // namespace multistage::workflow
