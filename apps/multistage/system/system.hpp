#pragma once

#include <chrono>
#include <filesystem>
#include <optional>
#include <string_view>

namespace multistage::app {

/// Where one of the standard streams leads.
struct Terminal {
  bool is_terminal = false;
  std::optional<std::size_t> columns;
};

enum class Stream { input, output, error };

Terminal examine(Stream stream);

/// Whether standard input has something to read, or has ended, within this time.
bool input_is_ready(std::chrono::milliseconds wait);

/// The folder above the program's own, under which its plugins and the SDK lie.
std::filesystem::path installation_folder();

bool is_writable(const std::filesystem::path& path);

/// Replaces a regular file, or makes it, in one step: a signal or a full disk leaves what was there
/// and nothing else. Throws std::system_error. Not to be called from two threads at once.
void replace_file(const std::filesystem::path& target, std::string_view content);

/// For a device or a pipe. Throws std::system_error.
void write_in_place(const std::filesystem::path& target, std::string_view content);

/// From now on Ctrl-C sets `is_interrupted`, so that the work can end tidily. If the program is
/// still running 0.4 s later, as when it waits for input, it is ended then.
void handle_signals();
bool is_interrupted();
/// Ends the program as Ctrl-C does by default, which tells a calling script to stop too.
[[noreturn]] void exit_as_interrupted();

}  // namespace multistage::app
