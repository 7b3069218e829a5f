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

constexpr std::string_view no_break_space = "\u00a0";
/// Stands for a question mark while yaml-cpp parses. No file may have it, and it is as long.
constexpr char hidden_question_mark = '\x1f';

/// Mends what yaml-cpp misreads: the no-break spaces that indent text copied from a web page, and
/// the surrogate pairs that JSON writers emit. Other text in quotes stays as it was typed.
class Mender {
 public:
  explicit Mender(std::string_view text) : text_(text) {}

  std::string run() && {
    while (!text_.empty()) {
      const char c = text_.front();
      if ((c == '"' || c == '\'') && starts_value()) {
        copy_quoted(c);
      } else if (c == '#' && (result_.empty() || result_.back() == ' ' || result_.back() == '\n')) {
        copy(text_.find('\n'));
      } else if (text_.starts_with(no_break_space) && !is_between_words()) {
        result_ += ' ';
        text_.remove_prefix(no_break_space.size());
      } else {
        copy(1);
      }
    }
    return std::move(result_) + '\n';
  }

 private:
  void copy(std::size_t length) {
    result_ += text_.substr(0, length);
    text_.remove_prefix(std::min(length, text_.size()));
  }

  /// Whether what comes next follows a key, a dash, a bracket, an anchor or a tag.
  bool starts_value() const {
    const std::size_t last = result_.find_last_not_of(" \t");
    if (last == std::string::npos ||
        std::string_view("\n:,[{").find(result_[last]) != std::string_view::npos)
      return true;
    if (last + 1 == result_.size()) return false;
    const std::size_t before_word = result_.find_last_of(" \t\n[{,", last);
    const char first = result_[before_word + 1];
    return first == '&' || first == '!' || (first == '-' && before_word + 1 == last);
  }

  bool is_between_words() const {
    const std::string_view rest = text_.substr(no_break_space.size());
    const bool ends_value =
        rest.empty() || rest.starts_with(no_break_space) ||
        std::string_view(" \n#,:[]{}'\"").find(rest.front()) != std::string_view::npos;
    return !ends_value && !result_.empty() &&
           std::string_view(" \n:,-[{").find(result_.back()) == std::string_view::npos;
  }

  void copy_quoted(char mark) {
    for (copy(1);
         !text_.empty() && (text_.front() != mark || (mark == '\'' && text_.starts_with("''")));) {
      const unsigned high = mark == '"' ? escaped_code(text_) - 0xd800 : 0x400;
      const unsigned low = high < 0x400 ? escaped_code(text_.substr(6)) - 0xdc00 : 0x400;
      if (low < 0x400) {
        result_ += fmt::format("\\U{:08x}", 0x10000 + (high << 10) + low);
        text_.remove_prefix(12);
      } else {
        copy(text_.front() == (mark == '"' ? '\\' : '\'') ? 2 : 1);
      }
    }
    copy(1);
  }

  std::string_view text_;
  std::string result_;
};

}  // namespace

YamlText::YamlText(std::string_view text, std::string source)
    : source_(std::move(source)), text_(Mender(text).run()) {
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

std::string YamlText::for_parser() const {
  // yaml-cpp 0.7 ends a plain text in brackets at a question mark. Only one that stands alone,
  // where a key could, has a meaning in YAML.
  std::string hidden = text_;
  char before = '\n';
  for (std::size_t i = 0; i < text_.size(); ++i) {
    const bool marks_key = std::string_view("\n-,[{").find(before) != std::string_view::npos &&
                           (text_[i + 1] == ' ' || text_[i + 1] == '\n');
    if (text_[i] == '?' && !marks_key) hidden[i] = hidden_question_mark;
    if (text_[i] != ' ') before = text_[i];
  }
  return hidden;
}

std::string YamlText::as_typed(std::string scalar) {
  std::ranges::replace(scalar, hidden_question_mark, '?');
  return scalar;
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

bool YamlText::runs_over_keys(std::size_t opening, std::size_t closing) const {
  if (text_.find(':', text_.find('\n', opening)) > closing) return false;
  const char after = text_[text_.find_first_not_of(" \t", closing + 1)];
  if (std::string_view("\n#,]}").find(after) == std::string_view::npos) return true;
  // The later lines of a folded text are indented further than its key, or than the dash or the key
  // before its brackets.
  const std::size_t line = opening == 0 ? 0 : text_.rfind('\n', opening - 1) + 1;
  const std::size_t key = text_.find_first_not_of(" -", line);
  const bool is_own_key = key < opening && text_[key] != '{' && text_[key] != '[';
  const std::size_t indent = text_.find_first_not_of(' ', line) - line;
  const std::size_t least =
      is_own_key && after != ',' ? key - line + 1 : std::max<std::size_t>(indent, 1);
  for (std::size_t end = text_.find('\n', opening); end < closing;
       end = text_.find('\n', end + 1)) {
    const std::size_t first = text_.find_first_not_of(' ', end + 1);
    if (text_[first] != '\n' && first - (end + 1) < least) return true;
  }
  return false;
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
  if (end >= rest.size() || runs_over_keys(position, position + end)) {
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
