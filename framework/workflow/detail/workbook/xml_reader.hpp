#pragma once

#include <exception>
#include <memory>
#include <string_view>

#include <multistage/workflow/detail/workbook/zip_archive.hpp>

namespace multistage::workflow {

/// The attributes of an element, by their names without a prefix.
class XmlAttributes {
 public:
  explicit XmlAttributes(const char** pairs) : pairs_(pairs) {}

  /// Empty if there is none.
  std::string_view operator[](std::string_view name) const;

 private:
  const char** pairs_;
};

/// Reads the open file of an archive as XML, in bounded memory, and tells a derived class what it
/// meets. Names come without their prefixes. Faults are thrown as ZipArchive throws them.
class XmlReader {
 public:
  explicit XmlReader(ZipArchive& archive);
  XmlReader(const XmlReader&) = delete;
  XmlReader& operator=(const XmlReader&) = delete;
  virtual ~XmlReader();

  /// False once the file has ended.
  bool read_piece();
  void read_all();

 protected:
  virtual void on_start(std::string_view name, const XmlAttributes& attributes) = 0;
  virtual void on_end(std::string_view /*name*/) {}
  virtual void on_text(std::string_view /*text*/) {}

 private:
  struct Parser;

  ZipArchive& archive_;
  std::unique_ptr<Parser> parser_;
};

}  // namespace multistage::workflow
