#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace multistage::app {

/// Writes a plugin project for the family `name` into `folder`, with a copy of the SDK so that it
/// builds anywhere. Replaces no file, and on failure leaves none. Gives the files' relative paths.
std::vector<std::string> write_starter_project(const std::string& name,
                                               const std::filesystem::path& folder);

/// The shell commands that build and try it, from that folder.
std::vector<std::string> starter_project_commands(const std::string& name);

}  // namespace multistage::app
