// The workflow as a front end sees it, through its public headers alone.

#include <fstream>

#include "support/models.hpp"
#include "support/program.hpp"
#include "support/says.hpp"
#include "workflow/studies.hpp"

namespace multistage::testing {
namespace {
using namespace workflow;

TEST_CASE("with linked families, each function gives what its command prints") {
  const Scratch scratch;
  const auto printed = [&](const std::string& command) { return scratch.run(command, lots).out; };
  const Study study = linked_study(lots);
  CHECK(to_json(run_study(study)) == printed("study - --json"));
  CHECK(to_csv(run_study(study)) == printed("study - --csv -"));
  CHECK(to_text(run_study(study)) == printed("study - --details"));
  CHECK(to_json(simulate_study(study, {5000, 7})) ==
        printed("simulate - --replications 5000 --seed 7 --json"));
  CHECK(to_json(explain_study(study, {.stages = 2})) == printed("explain - --stages 2 --json"));
  CHECK(study_schema(shipped_families()) == printed("schema"));
  const DesignedPlan designed = design_plan(study);
  CHECK(to_json(designed) == printed("design - --json"));
  const Plan plan = read_plan({to_json(designed), "plan"}, shipped_families());
  CHECK(to_json(plan, next_step(plan, {{50, 2}})) == printed("next - --result 50:2 --json"));
  CHECK(next_step(plan, Source("n,sum\n50,2\n", "data")).action == Action::take(60));
}

TEST_CASE("every shipped family is linked in, and a loaded one of its name comes first") {
  const Registry linked = shipped_families();
  REQUIRE(linked.plugins().size() == registry().plugins().size());
  for (const Plugin& family : linked.plugins()) {
    CHECK(family.path.empty());
    const std::string text = starter_study_json(family.name, family.model->schema());
    const auto simulated = [&](const Registry& families) {
      Study study = read_study({text, "s"}, families);
      study.cases[0].policies = {study.cases[0].policies.back()};
      return to_json(simulate_study(study, {.replications = 2000}));
    };
    CHECK(simulated(linked) == simulated(registry()));
  }
  const Registry both = shipped_families(registry());
  CHECK(both.plugins().size() == linked.plugins().size());
  CHECK(!both.plugin("normal").path.empty());
}

TEST_CASE(
    "messages spell options and commands as the front end does, and by default not as flags") {
  const auto messages = [](const FrontEnd& front_end) {
    const Study study = linked_study(lots, front_end);
    const Plan plan = design_plan(study, {}, front_end).plan;
    const auto reading = [&](const std::string& data, const DataOptions& options) {
      return refusal_of([&] { next_step(plan, Source(data, "data"), options, front_end); });
    };
    return std::vector{
        reading("a,b\n1,0\n", {}),
        reading("a,b\n1,0\n", {.value = "c"}),
        reading("result\nOK\nNG\n", {}),
        to_text(plan, next_step(plan, Source("yes\nno\n", "data"), {}, front_end), {}, front_end),
        summary_text(run_study(study), {}, front_end),
        to_html(run_study(study), front_end),
        refusal_of([&] {
          next_step(plan, {{0, 0}}, {}, front_end);
        }),
        refusal_of([&] { design_plan(study, {{.policy = "none"}}, front_end); }),
        refusal_of([&] { design_plan(study, {{.case_number = 2}}, front_end); }),
        refusal_of([&] { design_plan(study, {.rows = 0}, front_end); }),
        refusal_of([&] { choose_plan(plan, {.policy = "fixed"}, front_end); }),
        refusal_of([&] { simulate_study(study, {.replications = 1}, front_end); }),
        refusal_of([&] { explain_study(study, {.error = 2}, front_end); }),
        refusal_of([&] { linked_study("[]", front_end); })};
  };
  for (const std::string& message : messages({})) {
    for (const char* flag : {"--value", "--as-one", "--last", "--details", "--res", "--pol",
                             "--case", "--rows", "--rep", "--err"})
      CHECK_MESSAGE(message.find(flag) == std::string::npos, message);
    CHECK_MESSAGE(message.find("'multistage") == std::string::npos, message);
  }
  const FrontEnd marking{.spell_option = [](auto, auto) { return "MARKED"; },
                         .spell_command = [](auto) { return "MARKED"; }};
  for (const std::string& message : messages(marking)) check_says(message, "MARKED");
}

TEST_CASE("a stream that could not be opened is refused, and not read as empty") {
  std::ifstream missing(Scratch().path() / "missing.csv");
  check_says(refusal_of([&] { return Source(missing, "missing.csv"); }),
             "cannot read 'missing.csv'");
}

}  // namespace
}  // namespace multistage::testing
