#include <algorithm>

#include <multistage/reduction/reduction.hpp>
#include <multistage/workflow/detail/study/read_nuisance.hpp>
#include <multistage/workflow/detail/values/distributions.hpp>

namespace multistage::workflow {

Problem read_nuisance(const Value& study, const Fields& sections, Problem problem,
                      std::vector<std::string>& notes) {
  const Schema& schema = problem.model->schema();
  Nuisance nuisance;
  const auto control = sections.find("control");
  const auto unknown = sections.find_given("unknown");
  const auto effect = sections.find_given("effect");
  const auto allocation = sections.find_given("allocation");
  if (control && problem.model == time_to_event())
    control->fail_at_key(
        "time-to-event always has two arms, which the hazard ratio compares; remove 'control'");
  if (control)
    nuisance.control = read_parameters(
        schema, *control, Fields(*control, parameter_keys(schema, {})), shared_parameters(problem));
  if (unknown && !(unknown->node().kind == Node::Kind::list && unknown->node().children.empty())) {
    auto names = parameter_keys(schema, {});
    names.resize(schema.size());
    const auto items = unknown->items(schema.size());
    if (items.size() > 1)
      items[1].fail(
          "unknown may have one parameter, the standard deviation; for an unknown baseline, sample "
          "a 'control' arm");
    nuisance.unknown =
        std::ranges::find(names, items[0].one_of(names, "parameter")) - names.begin();
  }
  if (effect)
    nuisance.effect =
        effect->one_of(effect_names(), "effect") == "ratio" ? Effect::ratio : Effect::difference;
  if (allocation && allocation->node().text.find(':') != std::string::npos)
    allocation->must_be("the number of treated for each control: 2 for 2:1, or 2/3 for 2:3");
  if (control && std::ranges::any_of(control->node().children, &Node::swept))
    notes.emplace_back(
        "the control is swept: unless the hypotheses are swept along with it, that changes the "
        "margin and the effect");
  if (allocation) nuisance.allocation = allocation->number();
  if (!control && !nuisance.unknown && !effect && !allocation && problem.model != time_to_event())
    return problem;
  try {
    return reduced(std::move(problem), nuisance);
  } catch (const InputError& error) {
    study.blame(error);
  }
}

}  // namespace multistage::workflow
