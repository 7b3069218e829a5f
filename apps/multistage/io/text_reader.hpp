#pragma once

#include <istream>
#include <memory>
#include <string>
#include <string_view>

namespace multistage::app {

/// A file of text as people save it, read piece by piece as UTF-8 with "\n" for every line end.
///
/// It may be in UTF-8, UTF-16 or UTF-32, with or without a mark; bytes that are none of these are
/// Windows-1252. Throws InputError for a file that cannot be opened or is not text.
class TextReader {
 public:
  /// "-" is standard input.
  static TextReader open(const std::string& path);
  static TextReader of_bytes(std::string_view bytes, std::string name);

  /// What messages call the file.
  const std::string& name() const { return name_; }
  /// Whether it has had bytes that are not Unicode, which were taken to be Windows-1252.
  bool guessed_encoding() const { return encoding_ == guess; }

  /// Appends the next piece, of bounded size, to `text`. False at the end of the file.
  bool append_to(std::string& text);

  /// Appends all that is left. Throws InputError as soon as `text` is longer than `most_bytes`, the
  /// limit for `kind` ("a study").
  void read_rest(std::string& text, std::size_t most_bytes, std::string_view kind);

 private:
  static constexpr auto guess = "WINDOWS-1252";

  TextReader(std::shared_ptr<std::istream> stream, std::string name);
  void recognise();
  void convert_from(const char* encoding);
  std::string decode(bool last);
  [[noreturn]] void refuse(std::string_view why) const;

  std::shared_ptr<std::istream> stream_;
  std::string name_;
  std::string bytes_;  ///< Read, but not yet decoded.
  std::string encoding_ = "UTF-8";
  std::shared_ptr<void> converter_;  ///< Null for UTF-8.
  bool started_ = false;
  bool after_return_ = false;
};

}  // namespace multistage::app
