#pragma once

#include <memory>
#include <string>

namespace multistage::workflow {

/// A zip archive in memory, whose files are unpacked piece by piece, one at a time. Whatever is
/// wrong with it throws an InputError, in words that follow its name.
class ZipArchive {
 public:
  explicit ZipArchive(std::string bytes);
  ZipArchive(const ZipArchive&) = delete;
  ZipArchive& operator=(const ZipArchive&) = delete;
  ~ZipArchive();

  /// False if there is no such file. Throws if the files opened so far would unpack past the limit.
  bool open(const std::string& path);
  /// The next piece of that file; empty at its end. It lasts until the next call.
  std::string_view read();

  struct Memory {
    std::string bytes;
    std::size_t position = 0;
  };

 private:
  Memory memory_;
  void* archive_ = nullptr;
  std::string piece_;
  std::uint64_t unpacked_ = 0;
};

[[noreturn]] void refuse_damaged_workbook(std::string_view how);

}  // namespace multistage::workflow
