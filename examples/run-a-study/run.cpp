// Compares the policies of the study on standard input, freezes the first, and asks it what to do
// after a first stage of 50 observations whose sum is 2.

#include <iostream>

#include <multistage/plugin/shipped.hpp>
#include <multistage/workflow/workflow.hpp>

using namespace multistage::workflow;

int main() try {
  const Study study = read_study({std::cin, "the study"}, multistage::shipped_families());
  std::cout << summary_text(run_study(study));
  const Plan plan = design_plan(study).plan;
  const History history = next_step(plan, {{.size = 50, .sum = 2}});
  std::cout << to_text(plan, history);
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
