#pragma once

#include <multistage/workflow/detail/workbook/parts.hpp>
#include <multistage/workflow/detail/workbook/xml_reader.hpp>

namespace multistage::workflow {

/// Turns the open sheet of an archive into CSV, with a line for each of its rows. Numbers keep
/// every digit, whatever their format shows. Dates and times become text, so that they pass for no
/// number.
class SheetReader final : public XmlReader {
 public:
  SheetReader(ZipArchive& archive, const WorkbookParts& parts)
      : XmlReader(archive), parts_(parts) {}

  /// What has been read since the caller last cleared it.
  std::string& csv() { return csv_; }
  bool has_met_value() const { return has_met_value_; }

 private:
  void on_start(std::string_view name, const XmlAttributes& attributes) override;
  void on_end(std::string_view name) override;
  void on_text(std::string_view text) override;
  void start_row(std::string_view number);
  void start_cell(const XmlAttributes& attributes);
  std::string cell_text() const;
  void write_cell();

  const WorkbookParts& parts_;
  std::string csv_;
  std::size_t bytes_written_ = 0;
  std::uint64_t rows_ = 0;  ///< That have been begun.
  std::size_t column_ = 0;  ///< Of the latest cell, from 1.
  std::size_t commas_ = 0;  ///< In this line.
  std::string type_;
  std::string value_;
  bool is_date_ = false;
  bool has_formula_ = false;
  bool in_cell_ = false;
  bool in_value_ = false;
  bool in_pronunciation_ = false;
  bool has_met_value_ = false;
};

}  // namespace multistage::workflow
