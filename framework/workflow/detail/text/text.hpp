#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace multistage::workflow {

/// Without the spaces, tabs, line ends and no-break spaces around it.
std::string_view trim(std::string_view text);

/// The form in which keys and names are compared: trimmed, in lower case, with '-' and ' ' as '_'.
std::string fold(std::string_view text);

/// A user's text for a message: in quotes, on one line, and cut short if it is long.
std::string quote(std::string_view text);

/// "'a', 'b' or 'c'".
std::string either(const std::vector<std::string>& words);

/// The remedy for an unknown word: "did you mean 'costs'?", or else "use 'a', 'b' or 'c'".
std::string suggest(std::string_view word, const std::vector<std::string>& known);

/// "1 stage", "2 stages".
std::string counted(double count, std::string_view noun);

/// The trimmed items between the commas. After a backslash, a comma is part of its item.
std::vector<std::string> list_items(std::string_view list);

}  // namespace multistage::workflow
