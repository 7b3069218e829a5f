#include <cmath>

#include <fmt/format.h>

#include <multistage/workflow/detail/report/csv_fields.hpp>

namespace multistage::workflow {

std::string csv_text(const std::string& text) {
  const auto first = text.find_first_not_of(' ');
  const bool formula = first != std::string::npos &&
                       std::string_view("=+-@\t\r\n").find(text[first]) != std::string_view::npos;
  std::string field = formula ? "\"'" : "\"";
  for (const char c : text) field.append(c == '"' ? 2 : 1, c);
  return field + '"';
}

std::string csv_number(double value) {
  if (std::isnan(value)) return "";
  if (std::isinf(value)) return value > 0 ? "Inf" : "-Inf";
  return fmt::to_string(value);
}

}  // namespace multistage::workflow
