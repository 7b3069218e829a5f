#include <fmt/format.h>
#include <fmt/ranges.h>

#include <multistage/workflow/detail/text/text.hpp>

#include "binding/arguments.hpp"

namespace multistage::binding {
namespace {

struct Words {
  std::string_view equals;
  std::string_view yes;
  std::string_view no;
  std::string_view open_numbers;
  std::string_view open_list;
  char close;
  std::string_view details;
  std::string_view prefix;  ///< Of a function's name.
  std::string_view next;
  std::string_view pair;  ///< Before the parenthesis of two numbers.
};

constexpr Words python_words{"=", "True",      "False",       "[",           "[",
                             ']', "details()", "multistage.", "plan.next()", ""};
constexpr Words r_words{" = ", "TRUE",      "FALSE", "c(",        "list(",
                        ')',   "summary()", "ms_",   "ms_next()", "c"};

std::string string_literal(std::string_view text) {
  return text == R"("")" ? std::string(text)
                         : Json(text).dump(-1, ' ', false, Json::error_handler_t::replace);
}

/// "14:9/14:3" as pairs of numbers.
std::string result_literal(const Words& words, std::string_view text) {
  if (text.find('=') != std::string_view::npos || text.find(':') == std::string_view::npos)
    return string_literal(text);
  if (const std::size_t slash = text.find('/'); slash != std::string_view::npos) {
    return fmt::format("{}{}, {}{}", words.open_list, result_literal(words, text.substr(0, slash)),
                       result_literal(words, text.substr(slash + 1)), words.close);
  }
  const std::size_t colon = text.find(':');
  return fmt::format("{}({}, {})", words.pair, text.substr(0, colon), text.substr(colon + 1));
}

std::string spell_argument(const Words& words, std::string_view option, std::string_view value) {
  const auto with = [&](std::string_view name, std::string_view given) {
    return fmt::format("`{}{}{}`", name, words.equals, given);
  };
  if (option == "details") return fmt::format("`{}`", words.details);
  if (option == "per_stage") return with("cumulative", words.no);
  if (option == "cumulative" || option == "hold_error") return with(option, words.yes);
  if (value.empty()) return fmt::format("`{}`", option == "result" ? "results" : option);
  if (option == "result")
    return with("results",
                fmt::format("{}{}{}", words.open_list, result_literal(words, value), words.close));
  if (option == "skip" || option == "keep") {
    return with(option, fmt::format("{}{}{}", words.open_numbers,
                                    fmt::join(workflow::list_items(value), ", "), words.close));
  }
  const bool is_number =
      option == "case" || option == "rows" || (option == "header" && value != "none");
  return with(option, is_number ? std::string(value) : string_literal(value));
}

std::string spell_function(const Words& words, std::string_view command) {
  if (command == "next") return fmt::format("`{}`", words.next);
  if (command.starts_with("init "))
    return fmt::format("`{}starter({})`", words.prefix, string_literal(command.substr(5)));
  return fmt::format("`{}{}()`", words.prefix, command);
}

}  // namespace

workflow::FrontEnd front_end_of(const Host& host) {
  if (host.front_end) return *host.front_end;
  const Words* words = host.language == Host::Language::python ? &python_words : &r_words;
  return {.spell_option =
              [words](std::string_view option, std::string_view value) {
                return spell_argument(*words, option, value);
              },
          .spell_command =
              [words](std::string_view command) { return spell_function(*words, command); }};
}

}  // namespace multistage::binding
