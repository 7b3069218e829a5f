#pragma once

#include <string_view>

// Each gives the bytes of a file to a reader, and uses what it reads. True if the file is accepted,
// false if it is refused with an InputError that names it. Anything else thrown is a finding.
namespace multistage::testing {

bool try_study(std::string_view bytes);
bool try_plan(std::string_view bytes);
bool try_data(std::string_view bytes);
/// Takes a zip archive, or else the XML of a workbook's parts, one to a line: the shared texts, the
/// styles, the sheet, the workbook and its links. So changes get past the archive's checksums.
bool try_workbook(std::string_view bytes);

}  // namespace multistage::testing
