#pragma once

#include <cstdint>

#include <multistage/workflow/front_end.hpp>

namespace multistage::workflow {

/// While this lives, the front end's context and spellings hold on this thread. Every public
/// function that takes a FrontEnd begins with one.
class FrontEndScope {
 public:
  explicit FrontEndScope(const FrontEnd& front_end);
  FrontEndScope(const FrontEndScope&) = delete;
  FrontEndScope& operator=(const FrontEndScope&) = delete;
  ~FrontEndScope();

 private:
  ContextScope context_;
  const FrontEnd* outer_;
};

/// That of the innermost scope on this thread; an empty one if there is none.
const FrontEnd& current_front_end();

/// For a message: the option, with a value if one is given, as the front end spells it.
std::string spell_option(std::string_view option, std::string_view value = {});
std::string spell_command(std::string_view command);

/// Throws InputError unless the option's value is from `least` to `most`.
void require_within(std::string_view option, double value, std::uint64_t least, std::uint64_t most);

}  // namespace multistage::workflow
