#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <multistage/core/error.hpp>
#include <multistage/model/detail/goal.hpp>
#include <multistage/model/sides.hpp>
#include <multistage/policy/restore.hpp>
#include <multistage/workflow/detail/plan/format.hpp>
#include <multistage/workflow/detail/plan/plan_file.hpp>
#include <multistage/workflow/detail/policies/kind.hpp>
#include <multistage/workflow/detail/study/read_problem.hpp>
#include <multistage/workflow/detail/text/text.hpp>
#include <multistage/workflow/detail/values/distributions.hpp>
#include <multistage/workflow/detail/values/limits.hpp>

namespace multistage::workflow {
namespace {

constexpr std::size_t max_keys = 256;

[[noreturn]] void damaged(const std::string& how) {
  throw InputError(
      fmt::format("the plan is damaged: {}; use an unedited copy, or design it again", how));
}

/// A value of the plan, with its path for messages.
class Part {
 public:
  Part(const Json& json, std::string path) : json_(&json), path_(std::move(path)) {}

  bool has(const std::string& key) const { return json_->contains(key); }
  Part operator[](const std::string& key) const {
    const std::string path = path_.empty() ? key : path_ + "." + key;
    if (!has(key)) damaged(quote(path) + " is missing");
    return {json_->at(key), path};
  }
  std::vector<Part> items(std::size_t most) const {
    require(json_->is_array() && !json_->empty() && json_->size() <= most,
            fmt::format("a list of 1 to {}", most));
    std::vector<Part> parts;
    for (const Json& item : *json_)
      parts.emplace_back(item, fmt::format("{}[{}]", path_, parts.size()));
    return parts;
  }
  std::vector<std::string> keys() const {
    require(json_->is_object(), "a map");
    std::vector<std::string> names;
    for (const auto& entry : json_->items()) names.push_back(entry.key());
    return names;
  }
  std::string text() const {
    require(json_->is_string(), "a text");
    return json_->get<std::string>();
  }
  double number() const {
    require(json_->is_number(), "a number");
    return json_->get<double>();
  }
  bool boolean() const {
    require(json_->is_boolean(), "true or false");
    return json_->get<bool>();
  }

  Count count() const {
    require(number() >= 1 && number() <= 1e15 && number() == std::floor(number()),
            "a positive whole number");
    return static_cast<Count>(number());
  }
  std::vector<double> numbers() const {
    const auto is_number = [](const Json& item) { return item.is_number(); };
    require(json_->is_array() && std::all_of(json_->begin(), json_->end(), is_number),
            "a list of numbers");
    return json_->get<std::vector<double>>();
  }
  std::vector<std::string> texts() const {
    const auto is_text = [](const Json& item) { return item.is_string(); };
    require(json_->is_array() && std::all_of(json_->begin(), json_->end(), is_text),
            "a list of texts");
    return json_->get<std::vector<std::string>>();
  }
  void require(bool holds, std::string_view expected) const {
    if (!holds) damaged(fmt::format("{} is not {}", quote(path_), expected));
  }

 private:
  const Json* json_;
  std::string path_;
};

/// Refuses, in one quick pass, what would make the parser slow or the checksum recurse deeply.
void check_shape(const std::string& text) {
  std::vector<std::size_t> keys;  // In each map or list that is open.
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    if (c == '"') {
      for (++i; i < text.size() && text[i] != '"'; ++i) i += text[i] == '\\' ? 1 : 0;
    } else if (c == '[' || c == '{') {
      keys.push_back(0);
      if (keys.size() > max_nesting) damaged(fmt::format("it is nested over {} deep", max_nesting));
    } else if ((c == ']' || c == '}') && !keys.empty()) {
      keys.pop_back();
    } else if (c == ':' && !keys.empty() && ++keys.back() > max_keys) {
      damaged(fmt::format("a map has over {} keys", max_keys));
    }
  }
}

Json parse_json(const std::string& text) {
  check_plan_size(text, "check that it is the right file");
  check_shape(text);
  try {
    return Json::parse(text);
  } catch (const Json::parse_error& error) {
    if (error.byte >= text.size()) damaged("it is cut short");
    damaged(fmt::format("line {} is not valid JSON",
                        1 + std::count(text.begin(), text.begin() + error.byte, '\n')));
  } catch (const Json::out_of_range&) {
    damaged("it has a number that is too large");
  }
}

Parameters parameters_from(const Part& part, const Schema& schema) {
  Parameters parameters;
  for (const ParameterSpec& spec : schema) {
    const bool is_list = spec.kind == ParameterSpec::Kind::probabilities;
    for (const double value :
         is_list ? part[spec.name].numbers() : std::vector{part[spec.name].number()}) {
      parameters.push_back(value);
    }
  }
  return parameters;
}

Nuisance nuisance_from(const Part& part, const Schema& schema) {
  Nuisance nuisance{.allocation = part["allocation"].number()};
  if (part.has("control")) {
    nuisance.control = parameters_from(part["control"], schema);
    const auto effect = std::ranges::find(effect_names(), part["effect"].text());
    part["effect"].require(effect != effect_names().end(), either(effect_names()));
    nuisance.effect = static_cast<Effect>(effect - effect_names().begin());
  }
  if (part.has("unknown")) {
    const auto spec =
        std::ranges::find(schema, part["unknown"].items(1)[0].text(), &ParameterSpec::name);
    part["unknown"].require(spec != schema.end(), "a parameter");
    nuisance.unknown = spec - schema.begin();
  }
  return nuisance;
}

Problem problem_from(const Part& part, const FindFamily& find_family) {
  Problem problem{.model = find_family(part["model"].text())};
  const Schema& schema = problem.model->schema();
  const auto goal = std::ranges::find(goal_names(), part["goal"].text());
  part["goal"].require(goal != goal_names().end(), either(goal_names()));
  problem.goal = static_cast<Goal>(goal - goal_names().begin());
  if (problem.goal == Goal::cross) problem.boundary = part["boundary"].number();
  for (const Part& item : part["hypotheses"].items(max_hypotheses)) {
    problem.hypotheses.push_back(
        {item["name"].text(), parameters_from(item["parameters"], schema), item["prior"].number(),
         item["penalty"].number(),
         item.has("error") ? std::optional(item["error"].number()) : std::nullopt,
         item.has("losses") ? item["losses"].numbers() : std::vector<double>()});
  }
  if (part.has("sides"))
    problem.sides = static_cast<int>(std::min<Count>(part["sides"].count(), 3));
  problem.costs = {part["costs"]["observation"].number(), part["costs"]["stage"].number()};
  if (part.has("allocation") || problem.model == time_to_event())
    problem = reduced(problem, nuisance_from(part, schema));
  for (const Part& item :
       part.has("minimize_at") ? part["minimize_at"].items(max_points) : std::vector<Part>()) {
    problem.minimize_at.push_back(
        {parameters_from(item["parameters"], problem.model->schema()), item["weight"].number()});
  }
  validate_given(problem);
  return problem;
}

ErrorControl control_from(const Part& part, const Problem& problem) {
  ErrorControl control{part["level"].number()};
  part["level"].require(has_likelihoods(problem) && control.level >= 0 && control.level <= 1,
                        "the chance of an error");
  if (!part.has("efficacy")) return control;
  const auto function = [&](const char* key) {
    const auto name = std::ranges::find(boundary_names(), part[key]["name"].text());
    part[key]["name"].require(name != boundary_names().end(), either(boundary_names()));
    return Boundary{static_cast<Boundary::Kind>(name - boundary_names().begin()),
                    part[key]["parameter"].number()};
  };
  control.spending = {function("efficacy"), function("futility")};
  const GroupSequentialOptions options{.efficacy = control.spending->efficacy,
                                       .futility = control.spending->futility};
  part["efficacy"].require(options.efficacy.is_spending() && !objection_to(options, problem),
                           "a spending function that suits the problem");
  return control;
}

void read_policy(const Part& part, Plan& plan) {
  plan.policy_name = part["name"].text();
  plan.policy_label = part["label"].text();
  plan.errors = part["errors"].numbers();
  part["errors"].require(plan.errors.size() == plan.problem.hypotheses.size(),
                         "a number for each hypothesis");
  const Part limits = part["limits"];
  const auto limit = [&](const std::string& key) {
    return limits.has(key) ? std::optional(limits[key].count()) : std::nullopt;
  };
  plan.limits = {limit("max_stages"),     limits["min_stage_size"].count(),
                 limit("max_stage_size"), limits["multiple_of"].count(),
                 limit("max_total"),      limit("first_stage")};
  plan.limits.validate();
  PolicyRecord record{.kind = part["kind"].text()};
  for (const std::string& name : part["fields"].keys())
    record.fields[name] = part["fields"][name].numbers();
  // A table of release 1.0.0 may lack a limit on stages that only short stages could reach.
  const auto own_limits = record.fields.find("limits");
  if (plan.limits.max_stages && own_limits != record.fields.end() && !own_limits->second.empty() &&
      own_limits->second[0] == 0) {
    own_limits->second[0] = *plan.limits.max_stages;
  }
  const PolicyKind* kind = find_policy_kind(plan.policy_name);
  const Problem sides = both_sides(plan.problem);
  plan.policy = kind != nullptr ? kind->restore(record, sides) : restore_policy(record, sides);
  if (is_reduced(plan.problem)) plan.worst_error = part["worst_error"].number();
  if (part.has("error_control"))
    plan.error_control = control_from(part["error_control"], plan.problem);
  plan.binding = !part.has("binding") || part["binding"].boolean();
  if (!plan.binding)
    part["binding"].require(
        plan.problem.goal == Goal::decide && plan.problem.hypotheses.size() == 2,
        "true, as this problem needs");
}

Plan plan_from(const Json& json, const FindFamily& find_family) {
  const Part top(json, "");
  top["format"].require(top["format"].text() == plan_format, quote(plan_format));
  if (top["version"].count() > plan_version) {
    throw InputError(fmt::format(
        "the plan has version {}, but this program reads only up to {}; use a newer multistage",
        top["version"].count(), plan_version));
  }
  const Part problem = top["problem"];
  const Part policy = top["policy"];
  if (top["checksum"].text() != plan_checksum(json))
    damaged("its problem or its policy was changed after it was designed");
  const Part study = top["study"];
  Plan plan{.program_version = top["program_version"].text(),
            .study_source = study["source"].text(),
            .study_text = study["text"].text(),
            .problem = problem_from(problem, find_family)};
  for (const std::string& path : study["case"].keys())
    plan.swept.emplace_back(path, study["case"][path].number());
  read_policy(policy, plan);
  plan.checksum = top["checksum"].text();
  if (top.has("operating_characteristics") && top["operating_characteristics"].has("warnings"))
    plan.warnings = top["operating_characteristics"]["warnings"].texts();
  return plan;
}

}  // namespace

bool looks_like_plan(std::string_view start) {
  if (!trim(start).starts_with('{')) return false;
  // With its keys sorted, a plan starts with its checksum.
  return start.find(fmt::format("\"{}\"", plan_format)) != std::string_view::npos ||
         start.find("\"checksum\"") != std::string_view::npos;
}

Plan parse_plan(const std::string& text, const std::string& source, const FindFamily& find_family) {
  try {
    return plan_from(parse_json(text), find_family);
  } catch (const InputError& error) {
    throw InputError(source + ": " + error.what());
  }
}

}  // namespace multistage::workflow
