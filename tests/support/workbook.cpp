#include "support/workbook.hpp"

#include <charconv>
#include <filesystem>
#include <fstream>
#include <sstream>

#include <fmt/format.h>
#include <minizip/zip.h>
#include <unistd.h>

namespace multistage::testing {
namespace {

std::string relationship(std::string_view id, std::string_view type, std::string_view target) {
  return fmt::format(R"(<Relationship Id="{}" Type="relationships/{}" Target="{}"/>)", id, type,
                     target);
}

class SheetWriter {
 public:
  std::string sheet(const std::string& text) {
    std::istringstream lines(text);
    std::string rows;
    std::string line;
    for (int row = 1; std::getline(lines, line); ++row) {
      std::istringstream cells(line);
      rows += fmt::format(R"(<row r="{}">)", row);
      std::string content;
      for (char column = 'A'; std::getline(cells, content, ','); ++column) {
        if (!content.empty())
          rows += fmt::format(R"(<c r="{}{}"{}</c>)", column, row, cell(content));
      }
      rows += "</row>";
    }
    return sheet_xml(rows);
  }

  std::string shared_texts() const { return "<sst>" + shared_ + "</sst>"; }

 private:
  std::string cell(const std::string& text) {
    double number = 0;
    const char* const end = text.data() + text.size();
    if (std::from_chars(text.data(), end, number).ptr == end)
      return fmt::format("><v>{:.17g}</v>", number);
    const auto [entry, is_new] = numbers_.try_emplace(text, numbers_.size());
    if (is_new) shared_ += "<si><t><![CDATA[" + text + "]]></t></si>";
    return fmt::format(R"( t="s"><v>{}</v>)", entry->second);
  }

  std::map<std::string, std::size_t> numbers_;
  std::string shared_;
};

}  // namespace

std::string zipped(const ZippedFiles& files) {
  const auto path =
      std::filesystem::temp_directory_path() / fmt::format("multistage-{}.zip", ::getpid());
  zipFile archive = zipOpen64(path.c_str(), APPEND_STATUS_CREATE);
  if (archive == nullptr) throw std::runtime_error("could not write " + path.string());
  for (const auto& [name, content] : files) {
    zipOpenNewFileInZip(archive, name.c_str(), nullptr, nullptr, 0, nullptr, 0, nullptr, Z_DEFLATED,
                        Z_BEST_SPEED);
    zipWriteInFileInZip(archive, content.data(), content.size());
    zipCloseFileInZip(archive);
  }
  zipClose(archive, nullptr);
  std::ostringstream bytes;
  bytes << std::ifstream(path, std::ios::binary).rdbuf();
  std::filesystem::remove(path);
  return bytes.str();
}

std::string sheet_xml(std::string_view rows) {
  return fmt::format("<worksheet><sheetData>{}</sheetData></worksheet>", rows);
}

ZippedFiles workbook_of(const std::map<std::string, std::string>& sheets) {
  ZippedFiles files;
  SheetWriter writer;
  std::string list;
  std::string links = relationship("texts", "sharedStrings", "texts.xml") +
                      relationship("styles", "styles", "/xl/styles.xml");
  for (const auto& [name, text] : sheets) {
    const std::string part = fmt::format("sheet{}.xml", files.size() + 1);
    files["xl/" + part] = writer.sheet(text);
    list += fmt::format(R"(<sheet name="{}" r:id="{}"/>)", name, part);
    links += relationship(part, "worksheet", part);
  }
  files["_rels/.rels"] = "<Relationships>" + relationship("book", "officeDocument", "xl/book.xml") +
                         "</Relationships>";
  files["xl/book.xml"] = R"(<workbook xmlns:r="r"><sheets>)" + list + "</sheets></workbook>";
  files["xl/_rels/book.xml.rels"] = "<Relationships>" + links + "</Relationships>";
  files["xl/texts.xml"] = writer.shared_texts();
  files["xl/styles.xml"] =
      R"(<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>)";
  return files;
}

}  // namespace multistage::testing
