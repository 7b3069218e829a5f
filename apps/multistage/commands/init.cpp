#include "cli/command.hpp"

namespace multistage::app {
namespace {

int run_init(Invocation& invocation) {
  const auto model = invocation.families().find(*invocation.text("FAMILY"));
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
                       .help = "A family from 'multistage plugins list'",
                       .required = true}},
          .examples = {"multistage init bernoulli > trial.yaml",
                       "multistage init weibull --plugins build > lifetimes.yaml"},
          .run = run_init};
}

}  // namespace multistage::app
