#include <algorithm>

#include <fmt/format.h>

#include <multistage/core/detail/spelling.hpp>
#include <multistage/workflow/detail/text/printable.hpp>
#include <multistage/workflow/detail/text/text.hpp>

namespace multistage::workflow {
namespace {

constexpr std::size_t longest_quote = 60;

}  // namespace

std::string_view trim(std::string_view text) {
  const auto blank = [](char c) { return c == ' ' || (c >= '\t' && c <= '\r'); };
  constexpr std::string_view no_break_space = "\u00a0";
  while (!text.empty() && (blank(text.front()) || text.starts_with(no_break_space))) {
    text.remove_prefix(blank(text.front()) ? 1 : no_break_space.size());
  }
  while (!text.empty() && (blank(text.back()) || text.ends_with(no_break_space))) {
    text.remove_suffix(blank(text.back()) ? 1 : no_break_space.size());
  }
  return text;
}

std::string fold(std::string_view text) {
  std::string folded(trim(text));
  for (char& c : folded) {
    if (c >= 'A' && c <= 'Z') c += 'a' - 'A';
    if (c == '-' || c == ' ') c = '_';
  }
  return folded;
}

std::string quote(std::string_view text) {
  std::size_t length = std::min(text.size(), longest_quote);
  while (length > 0 && length < text.size() && (text[length] & 0xc0) == 0x80) --length;
  return fmt::format("'{}{}'", printable(text.substr(0, length)),
                     length < text.size() ? "..." : "");
}

std::string either(const std::vector<std::string>& words) {
  constexpr std::size_t max_listed = 20;
  std::string text;
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (i == max_listed) return text + fmt::format(" or one of {} more", words.size() - i);
    text += (i == 0 ? "" : i + 1 == words.size() ? " or " : ", ") + quote(words[i]);
  }
  return text;
}

std::string suggest(std::string_view word, const std::vector<std::string>& known) {
  const std::string folded = fold(word.substr(0, longest_quote));
  const std::string* nearest = nullptr;
  std::size_t least = std::min<std::size_t>((folded.size() + 2) / 4, 3) + 1;
  for (const std::string& candidate : known) {
    const std::size_t distance = edit_distance(folded, fold(candidate.substr(0, longest_quote)));
    if (distance < least) {
      least = distance;
      nearest = &candidate;
    }
  }
  if (nearest != nullptr) return fmt::format("did you mean {}?", quote(*nearest));
  return known.empty() ? "remove it" : "use " + either(known);
}

std::string counted(double count, std::string_view noun) {
  return fmt::format("{:.15g} {}{}", count, noun, count == 1 ? "" : "s");
}

std::vector<std::string> list_items(std::string_view list) {
  std::vector<std::string> items(1);
  for (std::size_t i = 0; i < list.size(); ++i) {
    if (list[i] == ',') {
      items.emplace_back();
    } else {
      items.back() += list[list.substr(i).starts_with("\\,") ? ++i : i];
    }
  }
  for (std::string& item : items) item = std::string(trim(item));
  return items;
}

}  // namespace multistage::workflow
