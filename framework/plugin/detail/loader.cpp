// Loading a plugin. It reads ELF headers, and so is the one file of the library that needs Linux.

#include <cstring>
#include <fstream>

#define BOOST_DLL_USE_STD_FS
#include <boost/dll/shared_library.hpp>
#include <fmt/format.h>
#include <link.h>

#include <multistage/plugin/load.hpp>

/// The linker gives every program and library its own header under this name.
extern "C" __attribute__((visibility("hidden"))) const ElfW(Ehdr) __ehdr_start;

namespace multistage {
namespace {
namespace fs = std::filesystem;

constexpr auto entry_symbol = "multistage_plugin_entry";

/// The loader maps a file as its headers describe it, and dies of SIGBUS if it is shorter.
void require_whole_library(const fs::path& file) {
  std::error_code error;
  const std::uintmax_t size = fs::file_size(file, error);
  if (error) throw PluginError(file, "cannot be read as a file: " + error.message());
  std::ifstream in(file, std::ios::binary);
  if (!in) throw PluginError(file, "cannot be opened; check its permissions");

  ElfW(Ehdr) header{};
  in.read(reinterpret_cast<char*>(&header), sizeof header);
  if (std::memcmp(header.e_ident, ELFMAG, SELFMAG) != 0) {
    throw PluginError(file, "is not a shared library, and so is no plugin");
  }
  if (in && (header.e_ehsize != sizeof header || header.e_machine != __ehdr_start.e_machine)) {
    throw PluginError(file, "was built for another kind of processor; rebuild it here");
  }
  const auto require = [&](std::uintmax_t offset, std::uintmax_t length) {
    if (offset > size || length > size - offset) {
      throw PluginError(file, fmt::format("is truncated: it has {} bytes, and needs at least {}; "
                                          "copy or build it again",
                                          size, offset + length));
    }
  };
  require(0, sizeof header);
  require(header.e_shoff, std::uintmax_t{header.e_shnum} * header.e_shentsize);
  require(header.e_phoff, std::uintmax_t{header.e_phnum} * header.e_phentsize);
  in.seekg(static_cast<std::streamoff>(header.e_phoff));
  ElfW(Phdr) segment{};
  for (int i = 0; i < header.e_phnum && in.read(reinterpret_cast<char*>(&segment), sizeof segment);
       ++i) {
    require(segment.p_offset, segment.p_filesz);
  }
}

std::shared_ptr<boost::dll::shared_library> open_library(const fs::path& file) {
  require_whole_library(file);
  try {
    // Bound lazily, a missing function would kill the process at its first call.
    return std::make_shared<boost::dll::shared_library>(file, boost::dll::load_mode::rtld_now);
  } catch (const std::system_error& error) {
    // The system's own words stand within Boost's: "... message: FILE: CAUSE): ...". FILE is the
    // plugin, or a library that it needs.
    constexpr std::string_view lead = "(dlerror system message: ";
    std::string cause = error.what();
    if (const auto start = cause.find(lead); start != std::string::npos) {
      cause = cause.substr(start + lead.size());
      cause = cause.substr(0, cause.rfind("): "));
    }
    if (const std::string own = file.string() + ": "; cause.starts_with(own)) {
      cause.erase(0, own.size());
    } else if (const auto end = cause.find(": cannot open shared object");
               end != std::string::npos) {
      cause = fmt::format(
          "it needs the library {}, which was not found; install that, or add its folder to "
          "LD_LIBRARY_PATH",
          cause.substr(0, end));
    }
    throw PluginError(file, "cannot be loaded: " + cause);
  }
}

}  // namespace

Plugin load_plugin(const fs::path& file) {
  std::error_code unresolved;
  fs::path path = fs::canonical(file, unresolved);
  if (unresolved) throw PluginError(file, "cannot be read: " + unresolved.message());

  const auto library = open_library(path);
  if (!library->has(entry_symbol)) {
    throw PluginError(file, fmt::format("is no plugin: it lacks the symbol {}, which "
                                        "MULTISTAGE_PLUGIN defines",
                                        entry_symbol));
  }
  try {
    const auto& entry = library->get<const multistage_plugin>(entry_symbol);
    auto model = std::make_shared<const PluginModel>(entry, library);
    return {model->name(), std::move(path), model};
  } catch (const InputError& error) {
    throw PluginError(file, error.what());
  }
}

}  // namespace multistage
