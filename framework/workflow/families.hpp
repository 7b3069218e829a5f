#pragma once

#include <multistage/plugin/conformance.hpp>
#include <multistage/plugin/registry.hpp>
#include <multistage/workflow/front_end.hpp>

namespace multistage::workflow {

/// The command `plugins list`.
std::string to_text(const Registry& families, const FrontEnd& front_end = {});
std::string to_json(const Registry& families);

struct FamilyCheck {
  Plugin family;
  std::vector<Check> checks;

  std::size_t failures() const;
};

/// Whether what a user gave for a family is a plugin's file, and not a name.
inline bool is_plugin_path(std::string_view given) {
  return given.find('/') != std::string_view::npos || given.ends_with(".so");
}

/// The command `plugins check`.
FamilyCheck check_family(const Plugin& family, const FrontEnd& front_end = {});

std::string to_text(const FamilyCheck& checked);
std::string to_json(const FamilyCheck& checked);

}  // namespace multistage::workflow
