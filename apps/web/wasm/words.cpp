#include "web/wasm/words.hpp"

#include <algorithm>

#include <fmt/format.h>

namespace multistage::web {
namespace {

std::string spell_flag(std::string option, std::string_view value) {
  std::ranges::replace(option, '_', '-');
  return fmt::format("`--{}{}{}`", option, value.empty() ? "" : " ", value);
}

std::string spell_field(const binding::Json& labels, std::string_view option,
                        std::string_view value) {
  if (option == "result") return "“Type results”";
  if (option == "per_stage") return spell_field(labels, "cumulative", "no");
  if (value.empty() && (option == "cumulative" || option == "hold_error")) value = "yes";
  const auto label = labels.find(std::string(option));
  if (label == labels.end()) return spell_flag(std::string(option), value);
  return fmt::format("“{}{}{}”", label->get<std::string>(), value.empty() ? "" : ": ", value);
}

}  // namespace

workflow::FrontEnd page_words(const binding::Json& labels) {
  return {.spell_option =
              [labels](std::string_view option, std::string_view value) {
                return spell_field(labels, option, value);
              },
          .spell_command =
              [](std::string_view command) {
                return command == "next" ? "the Run step" : fmt::format("`multistage {}`", command);
              }};
}

}  // namespace multistage::web
