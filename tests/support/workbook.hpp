#pragma once

#include <map>
#include <string>
#include <string_view>

// Writes .xlsx workbooks, for the tests and the benchmark.
namespace multistage::testing {

/// The files of a zip archive, by their paths.
using ZippedFiles = std::map<std::string, std::string>;

std::string zipped(const ZippedFiles& files);

/// A workbook with a sheet for each of these texts, which have commas between cells and no quotes.
/// As in Excel, numbers are stored as numbers, other texts are shared, and empty cells are absent.
/// The sheets are xl/sheet1.xml and so on, and the cell style 1 is a date.
ZippedFiles workbook_of(const std::map<std::string, std::string>& sheets);

/// The XML of a sheet with these <row> elements.
std::string sheet_xml(std::string_view rows);

}  // namespace multistage::testing
