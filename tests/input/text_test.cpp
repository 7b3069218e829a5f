#include <multistage/workflow/detail/text/number.hpp>
#include <multistage/workflow/detail/text/printable.hpp>
#include <multistage/workflow/detail/text/text.hpp>
#include <multistage/workflow/detail/text/text_reader.hpp>

#include "support/says.hpp"

namespace multistage::testing {
namespace {

using namespace workflow;
using namespace std::string_literals;

std::string decoded(const std::string& bytes, std::size_t most = 1 << 20) {
  std::string text;
  TextReader(Source(bytes, "f")).read_rest(text, most, "a test");
  return text;
}

/// In units of `width` bytes.
std::string widened(std::u16string_view text, int width, bool big_endian) {
  std::string bytes;
  for (const char32_t unit : text) {
    for (int i = 0; i < width; ++i) {
      bytes += static_cast<char>(unit >> 8 * (big_endian ? width - 1 - i : i));
    }
  }
  return bytes;
}

TEST_CASE("every encoding gives the same text") {
  const std::string clean = "Prüfer €\n1\n";
  CHECK(decoded(clean) == clean);
  CHECK(decoded("\xef\xbb\xbf" + clean) == clean);
  CHECK(decoded("Pr\xfc"s + "fer \x80\n1\n") == clean);
  for (const bool big_endian : {false, true}) {
    CHECK(decoded(widened(u"\ufeffPrüfer €\r\n1\r\n", 2, big_endian)) == clean);
    CHECK(decoded(widened(u"Prüfer €\n1\n", 2, big_endian)) == clean);
    CHECK(decoded(widened(u"\ufeffPrüfer €\n1\n", 4, big_endian)) == clean);
    CHECK(decoded(widened(u"Prüfer €\n1\n", 4, big_endian)) == clean);
  }
  CHECK(decoded("a\rb\r\nc\n\x1a") == "a\nb\nc\n");
}

TEST_CASE("a character or a line end may straddle two pieces of a file") {
  for (std::size_t before = 65530; before < 65540; ++before) {
    const std::string start(before, 'x');
    CHECK(decoded(start + "€\r\ny") == start + "€\ny");
  }
}

TEST_CASE("what is not text is refused, with the remedy") {
  check_says(refusal_of([] { decoded("PK\x03\x04sheet"); }), "a workbook or a zip archive");
  check_says(refusal_of([] { decoded("\x1f\x8b\x08"); }), "compressed");
  check_says(refusal_of([] { decoded("value\n1\n2\n3\n4\n\0\n"s); }), "not text");
  check_says(refusal_of([] { decoded("\xff\xfe\x31"); }), "not valid text in UTF-16LE");
  check_says(refusal_of([] { decoded(std::string(3 << 20, 'x')); }), "over 1 MiB");
}

TEST_CASE("numbers are read as people type them") {
  for (const char* text : {"0.07", ".07", "+7e-2", "7%", "7 %", " 0.07 ", "00.070"}) {
    CHECK_MESSAGE(parse_number(text) == 0.07, text);
  }
  for (const char* text : {"1e6", "1_000_000", "1000000.0", "01000000", "1E+06"}) {
    CHECK_MESSAGE(parse_whole(text) == 1'000'000, text);
  }
  CHECK(parse_number("\u22122.5") == -2.5);
  CHECK(parse_whole("18446744073709551615") == UINT64_MAX);
  for (const char* text : {"", "nan", ".nan", "inf", "1e999", "0x10", "1,5", "_1", "1 2", "+-1"}) {
    CHECK_MESSAGE(!parse_number(text), text);
  }
  for (const char* text : {"-1", "1.5", "1e19", "18446744073709551616"}) {
    CHECK_MESSAGE(!parse_whole(text), text);
  }
}

TEST_CASE("users' text cannot drive the terminal") {
  CHECK(printable("a\x1b[2J\n\xff") == "a\\x1b[2J\\x0a\\xff");
  CHECK(printable("größer") == "größer");
  CHECK(display_width("größer") == 6);
  CHECK(quote(std::string(1000, 'x')).size() < 70);
}

}  // namespace
}  // namespace multistage::testing
