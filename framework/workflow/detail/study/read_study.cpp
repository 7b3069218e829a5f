#include <algorithm>

#include <fmt/format.h>

#include <multistage/workflow/detail/study/curve.hpp>
#include <multistage/workflow/detail/study/read_policies.hpp>
#include <multistage/workflow/detail/study/read_problem.hpp>
#include <multistage/workflow/detail/study/read_study.hpp>
#include <multistage/workflow/detail/study/sweep.hpp>
#include <multistage/workflow/detail/text/spelling.hpp>
#include <multistage/workflow/detail/values/distributions.hpp>
#include <multistage/workflow/detail/values/limits.hpp>

namespace multistage::workflow {
namespace {

Fields sections_of(const Value& study) {
  return {study,
          {"model", "hypotheses", "sides", "unknown", "control", "effect", "allocation", "costs",
           "goal", "policies", "evaluate_at", "curve", "simulation", "sweep", "$schema"}};
}

std::optional<SimulationOptions> read_simulation(const Value& section) {
  if (!section.is_map() && !section.is_word("true") && !section.is_word("false")) {
    section.must_be("a map, such as {replications: 1000000, seed: 1}");
  }
  if (section.is_word("false")) return std::nullopt;
  const Fields fields(section, {"replications", "seed"});
  SimulationOptions options;
  if (const auto runs = fields.find("replications"))
    options.replications = runs->whole(min_replications, max_replications);
  if (const auto seed = fields.find("seed")) options.seed = seed->whole(0, UINT64_MAX);
  return options;
}

Case read_case(const Value& study, const Registry& registry, std::vector<std::string>& notes) {
  const Fields sections = sections_of(study);
  Case result{.problem = read_problem(study, sections, registry, notes)};
  const auto policies = sections.find_given("policies");
  result.policies = policies ? read_policies(*policies, result.problem)
                             : default_policies(study, result.problem, notes);
  const auto points = sections.find_given("evaluate_at");
  if (points && !(points->node().kind == Node::Kind::list && points->node().children.empty())) {
    for (auto& point : read_distributions(*points, result.problem, false)) {
      result.evaluate_at.push_back(std::move(point.parameters));
    }
  }
  if (const auto curve = sections.find_given("curve"))
    result.curve = read_curve(*curve, result.problem);
  if (const auto simulation = sections.find_given("simulation"))
    result.simulation = read_simulation(*simulation);
  return result;
}

/// Keeps the first note on each subject, which is what stands before a colon.
void add_notes(const std::vector<std::string>& notes, Study& study) {
  for (const std::string& note : notes) {
    const std::string subject = note.substr(0, note.find(':'));
    const auto same = [&](const std::string& known) { return known.starts_with(subject); };
    if (std::none_of(study.notes.begin(), study.notes.end(), same)) study.notes.push_back(note);
  }
}

}  // namespace

Study parse_study(const std::string& text, const std::string& source, const Registry& registry) {
  const Node document = parse_yaml(text, source);
  const Value top(document, source);
  if (!top.is_map()) {
    top.must_be("a map with 'model', 'hypotheses' and 'costs'; " + spell_command("init bernoulli") +
                " prints one");
  }
  if (top.peek("format") && top.peek("policy")) {
    top.fail("this is a plan, not a study; " + spell_command("next") +
             " runs it, and its \"study\" has the study's "
             "text");
  }
  const auto section = sections_of(top).find_given("sweep");
  const Sweep sweep(section);
  Node unswept = document;
  if (section)
    unswept.children.erase(unswept.children.begin() +
                           (&section->node() - document.children.data()));

  Study study{source, text, std::vector<Case>(sweep.cases()), {}};
  for (const std::size_t index : sweep.checking_order()) {
    throw_if_cancelled();
    Node tree = unswept;
    const auto swept = sweep.apply(index, tree);
    std::vector<std::string> notes;
    try {
      study.cases[index] = read_case(Value(tree, source), registry, notes);
    } catch (const InputError& error) {
      // A fault that shows only in a later case is due to that case's values.
      if (index == 0) throw;
      std::string message = error.what();
      for (const auto& [path, value] : swept)
        message += fmt::format("\n  with {} = {}", path, value);
      throw InputError(message, error.key());
    }
    Case& added = study.cases[index];
    added.swept = swept;
    add_notes(notes, study);
    const std::size_t values = tree.size() + (added.curve ? added.curve->values.size() : 0);
    if (values * sweep.cases() > max_values_in_all_cases) {
      section->fail(
          fmt::format("the sweep's {} cases have {} values each, but the limit is {} in all; "
                      "sweep fewer values, or split the study",
                      sweep.cases(), values, max_values_in_all_cases));
    }
  }
  return study;
}

Study read_study(const Source& source, const Registry& families, const FrontEnd& front_end) {
  const FrontEndScope scope(front_end);
  return read_rest_of_study(TextReader(source), "", families);
}

std::string read_study_text(const Source& source) {
  std::string text;
  TextReader(source).read_rest(text, max_study_bytes, "a study");
  return text;
}

Study read_rest_of_study(TextReader file, std::string start, const Registry& registry) {
  file.read_rest(start, max_study_bytes, "a study");
  Study study = parse_study(start, file.name(), registry);
  if (file.guessed_encoding()) {
    study.notes.emplace_back(
        "the study was read as Windows-1252; if a name looks wrong, save it as UTF-8");
  }
  return study;
}

}  // namespace multistage::workflow
