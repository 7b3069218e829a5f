#include "io/files.hpp"

#include <cstring>
#include <fstream>
#include <iostream>

#include <fmt/format.h>

#include <multistage/core/error.hpp>

#include "system/system.hpp"

namespace multistage::app {

namespace fs = std::filesystem;

workflow::Source open_input(const std::string& path) {
  if (path == "-")
    return {std::make_shared<std::istream>(standard_input().rdbuf()), "standard input"};
  std::error_code ignored;
  if (fs::is_directory(path, ignored)) {
    throw InputError(fmt::format("cannot read '{}': it is a folder; name a file", path));
  }
  auto file = std::make_shared<std::ifstream>(path, std::ios::binary);
  if (!*file) throw InputError(fmt::format("cannot read '{}': {}", path, std::strerror(errno)));
  return {std::move(file), path};
}

OutputFile::OutputFile(std::string name) : name_(std::move(name)) {
  const auto refuse = [&](const std::string& why) {
    throw InputError(fmt::format("cannot write '{}': {}", name_, why));
  };
  if (is_standard_output()) return;
  std::error_code error;
  const auto status = fs::status(name_, error);
  if (fs::is_directory(status) || !fs::path(name_).has_filename())
    refuse("name a file, not a folder");
  descriptor_ = open_descriptor(name_);
  if (descriptor_ && fs::is_regular_file(status)) target_ = fs::canonical(name_, error);
  if (descriptor_) return;
  if (fs::exists(status) && !is_writable(name_)) {
    refuse("it is read-only; choose another name");
  }
  if (fs::exists(status) && !fs::is_regular_file(status)) return;
  target_ = fs::weakly_canonical(follow_links(name_), error);
  if (error) refuse(error.message());
  const fs::path folder = target_.parent_path();
  if (!fs::is_directory(folder, error)) refuse("its folder does not exist; create that first");
  if (!is_writable(folder)) refuse("its folder is read-only; choose another");
}

bool OutputFile::would_replace(const fs::path& other) const {
  std::error_code error;
  return !target_.empty() && !other.empty() &&
         (fs::equivalent(target_, other, error) ||
          target_ == fs::weakly_canonical(follow_links(other), error));
}

void OutputFile::write(std::string_view content) const {
  try {
    if (is_standard_output()) {
      std::cout << content;
    } else if (descriptor_) {
      std::cout.flush();
      write_to_descriptor(*descriptor_, content);
    } else if (target_.empty()) {
      write_in_place(name_, content);
    } else {
      replace_file(target_, content);
    }
  } catch (const std::system_error& error) {
    throw std::runtime_error(
        fmt::format("could not write '{}': {}", name_, error.code().message()));
  }
}

}  // namespace multistage::app
