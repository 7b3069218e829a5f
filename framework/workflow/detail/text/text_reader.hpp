#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include <multistage/workflow/source.hpp>

namespace multistage::workflow {

/// Appends up to `count` bytes, and fewer only at the end. Throws if they cannot be read.
void read_bytes(const Source& source, std::size_t count, std::string& bytes);

/// A file of text as people save it, read piece by piece as UTF-8 with "\n" for every line end.
///
/// It may be in UTF-8, UTF-16 or UTF-32, with or without a mark; bytes that are none of these are
/// Windows-1252 unless the caller names another encoding. Throws InputError for a file that is not
/// text.
class TextReader {
 public:
  /// `start` are the bytes that have been taken from the source already.
  explicit TextReader(Source source, std::optional<std::string> other_encoding = {},
                      std::string start = {})
      : source_(std::move(source)),
        other_encoding_(std::move(other_encoding)),
        bytes_(std::move(start)) {}

  /// What messages call the file.
  const std::string& name() const { return source_.name(); }
  /// Whether it has had bytes that are not Unicode, which were taken to be Windows-1252.
  bool guessed_encoding() const { return !other_encoding_ && encoding_ == guess; }

  /// Appends the next piece, of bounded size, to `text`. False at the end of the file.
  bool append_to(std::string& text);

  /// Appends all that is left. Throws InputError as soon as `text` is longer than `max_bytes`, the
  /// limit for `kind` ("a study").
  void read_rest(std::string& text, std::size_t max_bytes, std::string_view kind);

 private:
  static constexpr auto guess = "WINDOWS-1252";

  void recognise();
  void convert_from(const char* encoding);
  std::string decode(bool last);
  [[noreturn]] void refuse(std::string_view why) const;

  Source source_;
  std::optional<std::string> other_encoding_;
  std::string bytes_;  ///< Read, but not yet decoded.
  std::string encoding_ = "UTF-8";
  std::shared_ptr<void> converter_;  ///< Null for UTF-8.
  bool started_ = false;
  bool after_return_ = false;
};

}  // namespace multistage::workflow
