#include <algorithm>

#include <fmt/format.h>
#include <minizip/unzip.h>

#include <multistage/core/context.hpp>
#include <multistage/core/error.hpp>
#include <multistage/workflow/detail/workbook/limits.hpp>
#include <multistage/workflow/detail/workbook/zip_archive.hpp>

namespace multistage::workflow {
namespace {

/// The functions by which minizip reads, in place of those for files.
zlib_filefunc64_def access_to(ZipArchive::Memory& memory) {
  using Memory = ZipArchive::Memory;
  return {.zopen64_file = [](void* self, const void*, int) { return self; },
          .zread_file = [](void* self, void*, void* out, uLong count) -> uLong {
            auto& [bytes, position] = *static_cast<Memory*>(self);
            const std::size_t length = bytes.copy(static_cast<char*>(out), count, position);
            position += length;
            return length;
          },
          .ztell64_file = [](void* self, void*) -> ZPOS64_T {
            return static_cast<Memory*>(self)->position;
          },
          .zseek64_file = [](void* self, void*, ZPOS64_T offset, int origin) -> long {
            auto& [bytes, position] = *static_cast<Memory*>(self);
            const std::size_t from = origin == ZLIB_FILEFUNC_SEEK_SET   ? 0
                                     : origin == ZLIB_FILEFUNC_SEEK_CUR ? position
                                                                        : bytes.size();
            if (offset > bytes.size() - from) return -1;
            position = from + offset;
            return 0;
          },
          .zclose_file = [](void*, void*) { return 0; },
          .zerror_file = [](void*, void*) { return 0; },
          .opaque = &memory};
}

}  // namespace

void refuse_damaged_workbook(std::string_view how) {
  throw InputError(
      fmt::format("the workbook is damaged: {}; save it again, as .xlsx or as CSV", how));
}

ZipArchive::ZipArchive(std::string bytes) : memory_{std::move(bytes)}, piece_(1 << 16, '\0') {
  zlib_filefunc64_def access = access_to(memory_);
  archive_ = unzOpen2_64("", &access);
  if (archive_ == nullptr) refuse_damaged_workbook("it is cut short, or is no zip archive");
  unz_global_info64 whole{};
  if (unzGetGlobalInfo64(archive_, &whole) == UNZ_OK && whole.number_entry <= max_zipped_files)
    return;
  unzClose(archive_);
  throw InputError(fmt::format("the workbook has over {} parts, the limit; save the sheet as CSV",
                               max_zipped_files));
}

ZipArchive::~ZipArchive() { unzClose(archive_); }

bool ZipArchive::open(const std::string& path) {
  constexpr int in_any_case = 2;
  throw_if_cancelled();
  unzCloseCurrentFile(archive_);
  if (unzLocateFile(archive_, path.c_str(), in_any_case) != UNZ_OK) return false;
  unz_file_info64 file{};
  if (unzGetCurrentFileInfo64(archive_, &file, nullptr, 0, nullptr, 0, nullptr, 0) != UNZ_OK ||
      unzOpenCurrentFile(archive_) != UNZ_OK)
    refuse_damaged_workbook("a part cannot be unpacked");
  // No more than the stated size is ever unpacked, so a false one only fails the checksum.
  if (file.uncompressed_size >
      max_unpacked_bytes - std::min<std::uint64_t>(unpacked_, max_unpacked_bytes))
    throw InputError(
        fmt::format("the workbook unpacks to over {} MiB, the limit; save the sheet as CSV",
                    max_unpacked_bytes >> 20));
  return true;
}

std::string_view ZipArchive::read() {
  throw_if_cancelled();
  const int length = unzReadCurrentFile(archive_, piece_.data(), piece_.size());
  if (length < 0 ||
      (length == 0 && (unzeof(archive_) != 1 || unzCloseCurrentFile(archive_) != UNZ_OK)))
    refuse_damaged_workbook("a part does not match its checksum");
  unpacked_ += length;
  return {piece_.data(), static_cast<std::size_t>(length)};
}

}  // namespace multistage::workflow
