#include "binding/binding.hpp"

#include <algorithm>
#include <array>
#include <limits>

#include <multistage/core/threads.hpp>
#include <multistage/workflow/detail/text/text.hpp>

#include "binding/answers.hpp"
#include "binding/inputs.hpp"
#include "binding/waiting.hpp"

namespace multistage::binding {
namespace {

using namespace workflow;

constexpr std::uint64_t most_threads = 4096;
constexpr std::uint64_t any_number = std::numeric_limits<std::uint64_t>::max();

Answer run_on_study(std::string_view command, Study study, Arguments& arguments) {
  const FrontEnd& front_end = arguments.front_end();
  if (command == "simulate") {
    const SimulationSettings settings{
        arguments.whole("replications", min_replications, max_replications),
        arguments.whole("seed", 0, any_number)};
    return answer_of(simulate_study(std::move(study), settings, front_end));
  }
  if (command == "explain") {
    const AdviceRequest request{arguments.number("error"),
                                arguments.whole("observations", 1, max_expected_observations),
                                arguments.whole("stages", 1, asymptotic::max_planned_stages - 1)};
    return answer_of(explain_study(std::move(study), request, front_end));
  }
  if (command == "design") {
    const DesignOptions options{
        {arguments.text("policy"), arguments.whole("case", 1, study.cases.size())},
        arguments.whole("rows", 1, max_table_rows)};
    return answer_of(design_plan(std::move(study), options, front_end), front_end);
  }
  return answer_of(run_study(std::move(study), {}, front_end));
}

Answer read_stored_plan(const Input& input, const Registry& families, const FrontEnd& front_end) {
  std::string text = read_plan_text(open(input));
  Plan plan = read_plan({text, input.name}, families, front_end);
  return answer_of(std::move(plan), std::move(text));
}

/// With no data, an option about their rows or columns shows that something was forgotten.
void refuse_columns(const Json& options) {
  constexpr std::array<std::string_view, 6> others{"results",    "cumulative", "last_stage",
                                                   "hold_error", "inference",  "confidence"};
  for (const auto& option : options.items()) {
    if (option.value().is_null() || std::ranges::count(others, option.key()) > 0) continue;
    throw InputError("`" + option.key() +
                     "` is about `data`, but none are given; give them, or leave it out");
  }
}

Answer starter(const Registry& families, Arguments& arguments) {
  const std::string name = arguments.text("family").value_or("");
  const StarterOptions options{.two_arms = arguments.flag("two_arms").value_or(false)};
  return {{{"text", fixed_form(starter_study(name, families, options, arguments.front_end()))}}};
}

Answer run_command(std::string_view command, const Input& input, const Registry& families,
                   Arguments& arguments) {
  const FrontEnd& front_end = arguments.front_end();
  if (command == "read_plan") return read_stored_plan(input, families, front_end);
  if (command == "starter") return starter(families, arguments);
  if (command == "families")
    return {{{"text", fixed_form(to_text(families, front_end))},
             {"json", fixed_form(to_json(families))}}};
  if (command == "check") {
    const std::string given = arguments.text("family").value_or("");
    const FamilyCheck checked = check_family(
        is_plugin_path(given) ? load_plugin(given) : families.plugin(given), front_end);
    return {{{"text", fixed_form(to_text(checked))}, {"json", fixed_form(to_json(checked))}}};
  }
  return run_on_study(command, read_study(open(input), families, front_end), arguments);
}

}  // namespace

Answer run(const Host& host, std::string_view command, const Input& input, const Json& options,
           const OwnFamilies& own) {
  Answer answer;
  do_long_work(host, [&](const FrontEnd& front_end) {
    Arguments arguments(options, front_end);
    std::optional<ThreadLimit> limit;
    if (const auto threads = arguments.whole("threads", 1, most_threads)) limit.emplace(*threads);
    const Registry families = families_for(arguments, own);
    try {
      answer = run_command(command, input, families, arguments);
    } catch (const InputError& error) {
      throw InputError(without_places(error.what(), input), error.key());
    }
    for (std::string& warning : answer.warnings) warning = without_places(warning, input);
    for (const LoadProblem& problem : families.problems())
      answer.warnings.push_back(problem.message());
  });
  return answer;
}

Answer next(const Host& host, const Answer& plan, const Input& data, const Json& options) {
  if (!plan.plan) throw InputError("`plan` is no plan; design one, or read one from its file");
  Answer answer;
  do_short_work(host, [&](const FrontEnd& front_end) {
    Arguments arguments(options, front_end);
    const DataOptions read = data_options(arguments, data.kind == Input::Kind::table);
    const std::vector<StageResult> results = stage_results(arguments, host.language);
    arguments.refuse_others();
    const bool has_data = data.kind != Input::Kind::none;
    if (has_data && !results.empty())
      throw InputError("`results` takes the place of `data`; give one or the other");
    if (!has_data) refuse_columns(options);
    try {
      answer = answer_of(plan.plan, has_data ? next_step(*plan.plan, open(data), read, front_end)
                                             : next_step(*plan.plan, results, read, front_end));
    } catch (const InputError& error) {
      throw InputError(without_places(error.what(), data), error.key());
    }
  });
  return answer;
}

std::string render(const Host& host, const Answer& answer, std::string_view form,
                   const Json& options) {
  std::string text;
  const auto found = answer.forms.find(form);
  if (found == answer.forms.end()) throw InputError("this result has no form " + quote(form));
  const Work work = [&](const FrontEnd& front_end) { text = found->second(options, front_end); };
  // These two may design and evaluate more.
  form == "html" || form == "plots" ? do_long_work(host, work) : do_short_work(host, work);
  return text;
}

}  // namespace multistage::binding
