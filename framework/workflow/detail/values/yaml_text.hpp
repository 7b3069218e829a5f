#pragma once

#include <string>
#include <string_view>
#include <vector>

#include <multistage/workflow/detail/values/yaml.hpp>

namespace multistage::workflow {

/// The characters of a YAML file, and the faults that show there but not in what is parsed.
/// Positions are offsets into `for_parser()`.
class YamlText {
 public:
  /// Throws InputError for a control character.
  YamlText(std::string_view text, std::string source);

  /// The text as the parser should see it; and a scalar that the parser gives, as the user typed
  /// it.
  std::string for_parser() const;
  static std::string as_typed(std::string scalar);
  std::string_view from(int position) const;
  Place place(int position) const;

  [[noreturn]] void fail(Place where, const std::string& message) const;
  /// Fails if a quote opens here and runs on over the keys that follow.
  void check_quote(int position) const;
  /// Fails if a tab indents this line.
  void check_indentation(int line) const;
  /// Fails with a remedy for the parser's complaint.
  [[noreturn]] void explain(int position, const std::string& complaint) const;

 private:
  /// For the quotes at these positions.
  bool runs_over_keys(std::size_t opening, std::size_t closing) const;

  std::string source_;
  std::string text_;
  std::vector<Place> places_;  ///< Of each byte, and of the end.
  std::vector<int> tabbed_lines_;
};

}  // namespace multistage::workflow
