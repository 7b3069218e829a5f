#include "cli/command.hpp"

namespace multistage::app {
namespace {

int run_init(Invocation& invocation) {
  invocation.out() << starter_study(
      *invocation.text("FAMILY"), invocation.families(),
      {.two_arms = invocation.has("--two-arms"), .as_json = invocation.json()},
      Invocation::front_end());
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
