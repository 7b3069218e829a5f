#include <fmt/format.h>

#include <multistage/workflow/detail/compare/naming.hpp>
#include <multistage/workflow/detail/text/text.hpp>

namespace multistage::workflow {

std::string describe_case(const std::vector<std::pair<std::string, double>>& swept) {
  std::string text;
  for (const auto& [path, value] : swept) {
    text += fmt::format("{}{} = {}", text.empty() ? "" : ", ", path, value);
  }
  return text;
}

std::string name_in_study(const Case& setting, const PolicyEntry& entry) {
  return fmt::format("policy {}{}{}", quote(entry.label), setting.swept.empty() ? "" : " at ",
                     describe_case(setting.swept));
}

}  // namespace multistage::workflow
