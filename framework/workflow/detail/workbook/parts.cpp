#include <algorithm>
#include <filesystem>
#include <functional>
#include <map>
#include <set>

#include <fmt/format.h>

#include <multistage/core/error.hpp>
#include <multistage/workflow/detail/text/number.hpp>
#include <multistage/workflow/detail/workbook/limits.hpp>
#include <multistage/workflow/detail/workbook/parts.hpp>
#include <multistage/workflow/detail/workbook/xml_reader.hpp>

namespace multistage::workflow {
namespace {

/// No path or name in a real workbook is near this long.
constexpr std::size_t max_link_bytes = 500;
/// Excel has room for 65,490 styles.
constexpr std::size_t max_styles = 100'000;

using OnElement = std::function<void(std::string_view, const XmlAttributes&)>;

/// Tells of the start of each element in the archive's open file.
void read_elements(ZipArchive& archive, const OnElement& on_element) {
  struct Reader final : XmlReader {
    Reader(ZipArchive& from, const OnElement& told) : XmlReader(from), tell(told) {}
    void on_start(std::string_view name, const XmlAttributes& attributes) override {
      tell(name, attributes);
    }

    const OnElement& tell;
  };
  Reader(archive, on_element).read_all();
}

struct Relationship {
  std::string type;
  std::string path;
};
using Relationships = std::map<std::string, Relationship>;

/// By their ids, the parts that `part` refers to; with no part, those that the archive does.
Relationships relationships_of(ZipArchive& archive, const std::filesystem::path& part) {
  Relationships links;
  const std::filesystem::path folder = part.parent_path();
  if (!archive.open((folder / "_rels" / (part.filename().string() + ".rels")).generic_string()))
    return links;
  read_elements(archive, [&](std::string_view name, const XmlAttributes& attributes) {
    if (name != "Relationship" || links.size() == max_zipped_files) return;
    const auto text = [&](const char* key) {
      return std::string(attributes[key].substr(0, max_link_bytes));
    };
    links[text("Id")] = {
        text("Type"),
        (folder / text("Target")).lexically_normal().relative_path().generic_string()};
  });
  return links;
}

std::string path_of_type(const Relationships& links, std::string_view type) {
  for (const auto& [id, link] : links) {
    if (link.type.ends_with(type)) return link.path;
  }
  return "";
}

/// Whether a number format has a day, a month, a year or an hour, outside its quotes and brackets.
bool is_date_format(std::string_view code) {
  for (std::size_t i = 0; i < code.size(); ++i) {
    const char c = code[i];
    if (c == '"' || c == '[') i = std::min(code.find(c == '"' ? '"' : ']', i + 1), code.size());
    if (c == '\\' || c == '_' || c == '*') ++i;
    if (std::string_view("dmyhsDMYHS").find(c) != std::string_view::npos) return true;
  }
  return false;
}

std::vector<bool> date_styles(ZipArchive& archive) {
  // The built-in formats for dates and times; those from 27 are East Asian.
  const auto is_built_in = [](std::uint64_t id) {
    return (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 45 && id <= 47) ||
           (id >= 50 && id <= 58);
  };
  std::map<std::uint64_t, bool> own_formats;
  std::vector<bool> styles;
  bool in_cell_styles = false;
  read_elements(archive, [&](std::string_view name, const XmlAttributes& attributes) {
    if (name == "cellXfs" || name == "cellStyleXfs") in_cell_styles = name == "cellXfs";
    if (own_formats.size() + styles.size() > max_styles)
      refuse_damaged_workbook("it has too many styles");
    const std::uint64_t id = parse_whole(attributes["numFmtId"]).value_or(0);
    if (name == "numFmt" && styles.empty())
      own_formats[id] = is_date_format(attributes["formatCode"]);
    if (name == "xf" && in_cell_styles)
      styles.push_back(own_formats.contains(id) ? own_formats[id] : is_built_in(id));
  });
  return styles;
}

class SharedTextReader final : public XmlReader {
 public:
  SharedTextReader(ZipArchive& archive, WorkbookParts& parts) : XmlReader(archive), parts_(parts) {}

 private:
  void on_start(std::string_view name, const XmlAttributes& /*attributes*/) override {
    if (name == "rPh") in_pronunciation_ = true;
    in_text_ = name == "t" && !in_pronunciation_;
  }
  void on_end(std::string_view name) override {
    in_text_ = false;
    if (name == "rPh") in_pronunciation_ = false;
    if (name == "si") parts_.shared_ends.push_back(parts_.shared_texts.size());
    check_size();
  }
  void on_text(std::string_view text) override {
    if (in_text_) parts_.shared_texts += text;
    check_size();
  }
  void check_size() const {
    if (parts_.shared_texts.size() + sizeof(std::uint32_t) * parts_.shared_ends.size() <=
        max_shared_text_bytes)
      return;
    throw InputError(fmt::format(
        "the workbook has over {} MiB of different texts, the limit; save the sheet as CSV",
        max_shared_text_bytes >> 20));
  }

  WorkbookParts& parts_;
  bool in_text_ = false;
  bool in_pronunciation_ = false;
};

}  // namespace

WorkbookParts::WorkbookParts(ZipArchive& archive) {
  if (archive.open("mimetype"))
    throw InputError("the file is an OpenDocument spreadsheet (.ods); save it as .xlsx or as CSV");
  const std::string book = path_of_type(relationships_of(archive, ""), "/officeDocument");
  if (book.ends_with(".bin"))
    throw InputError("the file is a binary workbook (.xlsb); save it as .xlsx or as CSV");
  const Relationships links = relationships_of(archive, book);
  if (book.empty() || !archive.open(book))
    throw InputError(
        "the file is a zip archive, but no .xlsx workbook; unpack it, and name the file of data");
  read_elements(archive, [&](std::string_view name, const XmlAttributes& attributes) {
    if (name == "workbookPr")
      counts_from_1904 = attributes["date1904"] == "1" || attributes["date1904"] == "true";
    if (name == "calcPr")
      awaits_calculation =
          attributes["fullCalcOnLoad"] == "1" || attributes["fullCalcOnLoad"] == "true";
    const auto link = name == "sheet" ? links.find(std::string(attributes["id"])) : links.end();
    if (link == links.end() || !link->second.type.ends_with("/worksheet")) return;
    if (sheets.size() == max_sheets)
      throw InputError(fmt::format(
          "the workbook has over {} sheets, the limit; save the sheet as CSV", max_sheets));
    sheets.push_back({std::string(attributes["name"].substr(0, max_link_bytes)), link->second.path,
                      !attributes["state"].empty() && attributes["state"] != "visible"});
  });
  if (sheets.empty()) throw InputError("the file has no worksheet; check that it is a workbook");
  if (const std::string path = path_of_type(links, "/styles"); !path.empty() && archive.open(path))
    is_date_style = date_styles(archive);
  if (const std::string path = path_of_type(links, "/sharedStrings");
      !path.empty() && archive.open(path))
    SharedTextReader(archive, *this).read_all();
}

std::string_view WorkbookParts::shared_text(std::uint64_t index) const {
  if (index >= shared_ends.size())
    refuse_damaged_workbook("a cell refers to a text that is not there");
  const std::size_t start = index > 0 ? shared_ends[index - 1] : 0;
  return std::string_view(shared_texts).substr(start, shared_ends[index] - start);
}

}  // namespace multistage::workflow
