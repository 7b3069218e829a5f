#include <fmt/format.h>

#include <multistage/core/error.hpp>
#include <multistage/workflow/detail/data/arm_labels.hpp>
#include <multistage/workflow/detail/text/spelling.hpp>
#include <multistage/workflow/detail/text/text.hpp>

namespace multistage::workflow {

ArmLabels::ArmLabels(const std::optional<std::string>& control)
    : control_words_(std::optional(control.value_or("control,placebo"))) {}

bool ArmLabels::is_control(const std::string& cell, const std::string& column) {
  const bool found = cell == control_ || (cell != treated_ && control_words_.contains(cell));
  if (last_ && *last_ != found) ++changes_;
  last_ = found;
  if (found && control_.empty()) control_ = cell;
  if (found || cell == treated_) return found;
  if (!treated_words_) {
    treated_words_.emplace(std::vector{treated_ = cell});
  } else if (!treated_words_->contains(cell)) {
    throw InputError(
        control_.empty()
            ? fmt::format(
                  "and {} are two arms, but neither is the control, {}; give {} or {}. If one "
                  "is a third arm, leave it out with {}",
                  quote(treated_), either(control_words_.words()),
                  spell_option("control", treated_), spell_option("control", cell),
                  spell_option("where"))
            : fmt::format(
                  "is a third arm, beside {} and {}; correct it, or leave out one arm, as with {}",
                  quote(control_), quote(treated_), spell_option("where", column + "!=" + cell)));
  }
  return false;
}

std::string ArmLabels::describe() const {
  const auto named = [](const std::string& label) {
    return label.empty() ? "no row" : quote(label);
  };
  return fmt::format("{} is the treated arm, and {} the control", named(treated_), named(control_));
}

}  // namespace multistage::workflow
