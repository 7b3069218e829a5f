#include <algorithm>

#include <fmt/format.h>

#include <multistage/core/error.hpp>
#include <multistage/workflow/detail/text/spelling.hpp>
#include <multistage/workflow/detail/text/text.hpp>
#include <multistage/workflow/detail/text/text_reader.hpp>
#include <multistage/workflow/detail/workbook/limits.hpp>
#include <multistage/workflow/detail/workbook/sheet_reader.hpp>
#include <multistage/workflow/detail/workbook/workbook.hpp>

namespace multistage::workflow {
namespace {

using SheetEntry = WorkbookParts::SheetEntry;

void open_entry(ZipArchive& archive, const SheetEntry& sheet) {
  if (!archive.open(sheet.path))
    refuse_damaged_workbook("the sheet " + quote(sheet.name) + " is missing");
}

bool has_data(ZipArchive& archive, const WorkbookParts& parts, const SheetEntry& sheet) {
  open_entry(archive, sheet);
  SheetReader reader(archive, parts);
  while (!reader.has_met_value() && reader.read_piece()) reader.csv().clear();
  return reader.has_met_value();
}

const SheetEntry& choose_sheet(ZipArchive& archive, const WorkbookParts& parts,
                               const std::optional<std::string>& wanted) {
  std::vector<std::string> names;
  if (wanted) {
    for (const SheetEntry& sheet : parts.sheets) {
      if (fold(sheet.name) == fold(*wanted)) return sheet;
      names.push_back(sheet.name);
    }
    throw InputError(fmt::format("{} is {}, but there is no such sheet; {}", spell_option("sheet"),
                                 quote(*wanted), suggest(*wanted, names)));
  }
  const SheetEntry* chosen = &parts.sheets.front();
  // Hidden sheets count only if no other has data.
  for (const bool hidden : {false, true}) {
    for (const SheetEntry& sheet : parts.sheets) {
      if (parts.sheets.size() == 1 || sheet.is_hidden != hidden || !has_data(archive, parts, sheet))
        continue;
      names.push_back(sheet.name);
      chosen = &sheet;
    }
    if (!names.empty()) break;
  }
  if (names.size() > 1)
    throw InputError(fmt::format("several sheets have data; give {} with {}", spell_option("sheet"),
                                 either(names)));
  return *chosen;
}

class SheetStream final : std::streambuf, public std::istream {
 public:
  SheetStream(std::string bytes, const std::optional<std::string>& wanted, std::string source)
      : std::istream(this),
        source_(std::move(source)),
        archive_(std::move(bytes)),
        parts_(archive_),
        sheet_(choose_sheet(archive_, parts_, wanted)),
        reader_(archive_, parts_) {
    open_entry(archive_, sheet_);
    exceptions(badbit);  // So that a refusal reaches the caller as it is.
  }

  const std::string& sheet_name() const { return sheet_.name; }

 private:
  std::streambuf::int_type underflow() override {
    std::string& text = reader_.csv();
    text.clear();
    try {
      while (text.empty() && reader_.read_piece()) {
      }
    } catch (const InputError& error) {
      throw InputError(source_ + ": " + error.what());
    }
    setg(text.data(), text.data(), text.data() + text.size());
    return text.empty() ? std::char_traits<char>::eof()
                        : std::char_traits<char>::to_int_type(text.front());
  }

  std::string source_;
  ZipArchive archive_;
  WorkbookParts parts_;
  const SheetEntry& sheet_;
  SheetReader reader_;
};

}  // namespace

Sheet open_sheet(const Source& source, std::string start, const std::optional<std::string>& name) {
  try {
    while (!source.stream().eof()) {
      read_bytes(source, 1 << 20, start);
      if (start.size() > max_workbook_bytes)
        throw InputError(
            fmt::format("the workbook is over {} MiB, the limit; save the sheet as CSV",
                        max_workbook_bytes >> 20));
    }
    const auto stream = std::make_shared<SheetStream>(std::move(start), name, source.name());
    return {stream->sheet_name(), Source(stream, source.name())};
  } catch (const InputError& error) {
    throw InputError(source.name() + ": " + error.what());
  }
}

}  // namespace multistage::workflow
