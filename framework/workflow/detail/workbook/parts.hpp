#pragma once

#include <string>
#include <vector>

#include <multistage/workflow/detail/workbook/zip_archive.hpp>

namespace multistage::workflow {

/// All that is needed to read the sheets of a workbook (ECMA-376, part 1, section 18).
struct WorkbookParts {
  struct SheetEntry {
    std::string name;
    std::string path;  ///< In the archive.
    bool is_hidden = false;
  };

  /// Throws InputError, in words that follow the file's name, unless it is an .xlsx workbook.
  explicit WorkbookParts(ZipArchive& archive);

  /// Throws if there is none of this number.
  std::string_view shared_text(std::uint64_t index) const;

  std::vector<SheetEntry> sheets;
  std::string shared_texts;  ///< One after another.
  std::vector<std::uint32_t> shared_ends;
  std::vector<bool> is_date_style;  ///< By a cell's style: whether its number is a date or a time.
  bool counts_from_1904 = false;
  /// Its writer has left the formulas to the spreadsheet, and may have stored 0 for each.
  bool awaits_calculation = false;
};

}  // namespace multistage::workflow
