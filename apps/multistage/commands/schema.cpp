#include "cli/command.hpp"

namespace multistage::app {

Command schema_command() {
  return {.name = "schema",
          .summary = "Print the JSON Schema of study files, for editors",
          .examples = {"multistage schema > study.schema.json",
                       "multistage schema --plugins build > study.schema.json"},
          .run = [](Invocation& invocation) {
            invocation.out() << study_schema(invocation.families());
            return 0;
          }};
}

}  // namespace multistage::app
