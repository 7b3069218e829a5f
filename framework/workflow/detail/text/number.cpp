#include <charconv>
#include <cmath>
#include <string>

#include <multistage/workflow/detail/text/number.hpp>
#include <multistage/workflow/detail/text/text.hpp>

namespace multistage::workflow {
namespace {

template <class Number>
std::optional<Number> parse_plain(std::string_view text) {
  Number value{};
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
  return error == std::errc() && end == text.end() ? std::optional(value) : std::nullopt;
}

bool is_digit(char c) { return c >= '0' && c <= '9'; }

/// With ASCII for the full-width forms that East Asian keyboards give, U+FF01 to U+FF1F.
std::string narrowed(std::string_view text) {
  std::string narrow;
  while (!text.empty()) {
    const bool wide = text.size() >= 3 && text.starts_with("\xef\xbc") && (text[2] & 0xe0) == 0x80;
    narrow += wide ? static_cast<char>(' ' + (text[2] & 0x1f)) : text.front();
    text.remove_prefix(wide ? 3 : 1);
  }
  return narrow;
}

/// The same number in the form that std::from_chars reads.
std::string plain_form(std::string_view text) {
  constexpr std::string_view unicode_minus = "\u2212";
  std::string plain;
  const std::string narrow = narrowed(text);
  text = trim(narrow);
  if (text.starts_with(unicode_minus)) {
    plain = "-";
    text.remove_prefix(unicode_minus.size());
  } else if (text.starts_with('+') && !text.starts_with("+-")) {
    text.remove_prefix(1);
  }
  const bool percent = text.ends_with('%');
  if (percent) text = trim(text.substr(0, text.size() - 1));
  for (std::size_t i = 0; i < text.size(); ++i) {
    const bool groups = text[i] == '_' && i > 0 && i + 1 < text.size() && is_digit(text[i - 1]) &&
                        is_digit(text[i + 1]);
    if (!groups) plain += text[i];
  }
  // Not a division, so that 7% is the very same double as 0.07.
  return percent ? plain + "e-2" : plain;
}

}  // namespace

std::optional<double> parse_number(std::string_view text) {
  auto value = parse_plain<double>(text);
  if (!value) value = parse_plain<double>(plain_form(text));
  return value && std::isfinite(*value) ? value : std::nullopt;
}

std::optional<std::uint64_t> parse_whole(std::string_view text) {
  if (const auto exact = parse_plain<std::uint64_t>(plain_form(text))) return exact;
  const auto value = parse_number(text);
  constexpr double first_inexact = 9007199254740992.0;
  if (!value || *value < 0 || *value >= first_inexact || *value != std::floor(*value)) {
    return std::nullopt;
  }
  return static_cast<std::uint64_t>(*value);
}

}  // namespace multistage::workflow
