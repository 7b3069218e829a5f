#include <algorithm>
#include <charconv>

#include <fmt/format.h>

#include <multistage/core/error.hpp>
#include <multistage/workflow/detail/text/text.hpp>
#include <multistage/workflow/detail/values/yaml_text.hpp>

namespace multistage::workflow {
namespace {

/// The code in an escape such as \ud83d at the start of `text`; 0 if there is none.
unsigned escaped_code(std::string_view text) {
  unsigned code = 0;
  if (text.size() >= 6 && text.starts_with("\\u"))
    std::from_chars(&text[2], &text[5] + 1, code, 16);
  return code;
}

/// Mends what yaml-cpp misreads: the no-break spaces of text copied from a web page, and the
/// surrogate pairs that JSON writers emit.
std::string mended(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const unsigned high = escaped_code(text) - 0xd800;
    const unsigned low = high < 0x400 ? escaped_code(text.substr(6)) - 0xdc00 : 0x400;
    std::size_t length = 1;
    if (low < 0x400) {
      result += fmt::format("\\U{:08x}", 0x10000 + (high << 10) + low);
      length = 12;
    } else if (text.starts_with("\u00a0")) {
      result += ' ';
      length = 2;
    } else {
      result += text.front();
    }
    text.remove_prefix(length);
  }
  return result + '\n';
}

}  // namespace

YamlText::YamlText(std::string_view text, std::string source)
    : source_(std::move(source)), text_(mended(text)) {
  Place here;
  bool indenting = true;
  bool tabbed = false;
  for (const char c : text_) {
    places_.push_back(here);
    if (static_cast<unsigned char>(c) < ' ' && c != '\t' && c != '\n') {
      fail(here, fmt::format("the control character {} has no meaning; remove it", quote({&c, 1})));
    }
    if (indenting && c != ' ' && c != '\t') {
      if (tabbed && c != '#' && c != '\n') tabbed_lines_.push_back(here.line);
      indenting = false;
    }
    tabbed = tabbed || c == '\t';
    if (c == '\n') {
      here = {here.line + 1, 1};
      indenting = true;
      tabbed = false;
    } else if ((c & 0xc0) != 0x80) {
      ++here.column;
    }
  }
}

std::string_view YamlText::from(int position) const {
  return std::string_view(text_).substr(std::clamp<int>(position, 0, text_.size()));
}

Place YamlText::place(int position) const {
  return places_[std::clamp<int>(position, 0, places_.size() - 1)];
}

void YamlText::fail(Place where, const std::string& message) const {
  throw InputError(where.in(source_) + ": " + message);
}

void YamlText::check_quote(int position) const {
  const std::string_view rest = from(position);
  if (!rest.starts_with('"') && !rest.starts_with('\'')) return;
  const char mark = rest.front();
  std::size_t end = 1;
  while (end < rest.size()) {
    const bool escape = mark == '"' ? rest[end] == '\\' : rest.substr(end, 2) == "''";
    if (!escape && rest[end] == mark) break;
    end += escape ? 2 : 1;
  }
  const std::string_view quoted = rest.substr(0, end);
  if (end >= rest.size() || quoted.find(':', quoted.find('\n')) != std::string_view::npos) {
    fail(place(position), fmt::format("the quote that opens here is not closed; add a {}", mark));
  }
}

void YamlText::check_indentation(int line) const {
  if (std::binary_search(tabbed_lines_.begin(), tabbed_lines_.end(), line)) {
    fail({line, 1}, "this line is indented with a tab, which YAML does not allow; use spaces");
  }
}

void YamlText::explain(int position, const std::string& complaint) const {
  const Place where = place(position);
  if (!tabbed_lines_.empty() && tabbed_lines_.front() <= where.line &&
      !trim(text_).starts_with('{')) {
    check_indentation(tabbed_lines_.front());
  }
  const auto mentions = [&](const char* word) { return complaint.find(word) != std::string::npos; };
  const char* remedy = "check the indentation, and put quotes round a text that has ': ' in it";
  if (mentions("flow")) remedy = "check that brackets are closed and that commas part their items";
  if (mentions("anchor")) remedy = "define it first with &name, or put quotes round the text";
  if (mentions("escape") || mentions("hex"))
    remedy = "use single quotes round a text with '\\' in it";
  fail(where, fmt::format("this is not valid YAML ({}); {}", complaint, remedy));
}

}  // namespace multistage::workflow
