#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <string_view>

#include <multistage/core/context.hpp>

namespace multistage::workflow {

/// What a front end tells the workflow of itself. Every member may be empty.
struct FrontEnd {
  Context context;  ///< For progress and cancelling.
  /// How messages write an option, such as "as_one", with a value unless that is empty. By default
  /// as 'as_one', and with a value as 'as_one = fail'.
  std::function<std::string(std::string_view option, std::string_view value)> spell_option;
  /// How messages write a command, such as "design". By default as the command 'design'.
  std::function<std::string(std::string_view command)> spell_command;
  /// Web pages then hold each wide plot a second time, drawn narrow, and show that on a phone.
  bool plots_for_phones = false;
};

/// For reports in plain text.
struct TextStyle {
  std::size_t width = 100;
  bool colour = false;  ///< Headings are bold, by ANSI escape codes.
};

}  // namespace multistage::workflow
