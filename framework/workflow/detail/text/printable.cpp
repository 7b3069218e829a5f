#include <clocale>
#include <cwchar>

#include <boost/nowide/utf/utf.hpp>
#include <fmt/format.h>

#include <multistage/workflow/detail/text/printable.hpp>

namespace multistage::workflow {
namespace {

namespace utf = boost::nowide::utf;

std::string with_escapes(std::string_view text, bool keep_line_breaks) {
  std::string result;
  for (const auto* at = text.begin(); at != text.end();) {
    const auto* const start = at;
    const auto point = utf::utf_traits<char>::decode(at, text.end());
    const bool control = point < 0x20 || (point >= 0x7f && point < 0xa0);
    const bool directional =
        (point >= 0x2028 && point <= 0x202e) || (point >= 0x2066 && point <= 0x2069);
    if (point == utf::illegal || point == utf::incomplete) {
      result += fmt::format("\\x{:02x}", static_cast<unsigned char>(*start));
      at = start + 1;
    } else if (control && !(keep_line_breaks && point == '\n')) {
      result += fmt::format("\\x{:02x}", point);
    } else if (directional) {
      result += fmt::format("\\u{:04x}", point);
    } else {
      result.append(start, at);
    }
  }
  return result;
}

}  // namespace

std::string printable(std::string_view text) { return with_escapes(text, false); }
std::string printable_lines(std::string_view text) { return with_escapes(text, true); }

std::size_t display_width(std::string_view text) {
  std::size_t width = 0;
  for (const auto* at = text.begin(); at != text.end();) {
    const auto point = utf::utf_traits<char>::decode(at, text.end());
    int columns = 1;
    if (point >= 0x80) {
      // The program's own locale stays "C", so that numbers are read and written one way.
      static const auto unicode = ::newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
      const auto previous = ::uselocale(unicode);
      columns = ::wcwidth(static_cast<wchar_t>(point));
      ::uselocale(previous);
    }
    width += columns < 0 ? 1 : columns;
  }
  return width;
}

}  // namespace multistage::workflow
