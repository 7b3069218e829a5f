#include <multistage/workflow/detail/text/text.hpp>

#include "cli/command.hpp"

namespace multistage::app {
namespace {

int run_init(Invocation& invocation) {
  const std::string family = *invocation.text("FAMILY");
  if (invocation.has("--two-arms") || fold(family) == "time_to_event") {
    invocation.out() << two_arm_starter_study(family, invocation.families(), invocation.json(),
                                              Invocation::front_end());
    return 0;
  }
  const auto model = invocation.families().find(family);
  invocation.out() << (invocation.json() ? starter_study_json(model->name(), model->schema())
                                         : starter_study(model->name(), model->description(),
                                                         model->schema(), Invocation::front_end()));
  return 0;
}

}  // namespace

Command init_command() {
  return {.name = "init",
          .summary = "Print a commented study that runs as it is",
          .options = {{.name = "FAMILY",
                       .kind = Option::Kind::family,
                       .help = "A family from 'multistage plugins list', or time-to-event",
                       .required = true},
                      {.name = "--two-arms",
                       .kind = Option::Kind::flag,
                       .help = "A study that compares a treated arm with a control"}},
          .examples = {"multistage init bernoulli > trial.yaml",
                       "multistage init weibull --plugins build > lifetimes.yaml"},
          .run = run_init};
}

}  // namespace multistage::app
