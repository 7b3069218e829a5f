#pragma once

#include <multistage/workflow/next.hpp>

#include "binding/binding.hpp"

namespace multistage::binding {

/// Its own; or one whose messages name the arguments and functions of its language.
workflow::FrontEnd front_end_of(const Host& host);

/// The options of one call. A null is the same as none. Each getter throws InputError for a value
/// of the wrong kind.
class Arguments {
 public:
  /// Both must outlive this.
  Arguments(const Json& options, const workflow::FrontEnd& front_end)
      : options_(options), front_end_(front_end) {}

  const workflow::FrontEnd& front_end() const { return front_end_; }

  const Json* find(const char* name);
  /// A number or a truth value is given as a data cell would hold it.
  std::optional<std::string> text(const char* name);
  /// One value or several.
  std::vector<std::string> texts(const char* name);
  /// Those, with commas between them. A single text may be such a list already.
  std::optional<std::string> list(const char* name);
  std::optional<std::string> choice(const char* name, const std::vector<std::string>& choices);
  std::optional<bool> flag(const char* name);
  std::optional<double> number(const char* name);
  std::optional<std::uint64_t> whole(const char* name, std::uint64_t least, std::uint64_t most);

  /// Throws InputError if an option was given that no getter has asked for.
  void refuse_others() const;
  [[noreturn]] void refuse(std::string_view name, const Json& value,
                           std::string_view expected) const;

 private:
  const Json& options_;
  const workflow::FrontEnd& front_end_;
  std::vector<std::string_view> asked_;
};

/// Nothing for a list or a map.
std::optional<std::string> cell_text(const Json& value);

workflow::DataOptions data_options(Arguments& arguments, bool is_table);
/// From the option `results`.
std::vector<workflow::StageResult> stage_results(Arguments& arguments, Host::Language language);

}  // namespace multistage::binding
