#pragma once

#include <chrono>
#include <filesystem>
#include <istream>
#include <optional>
#include <string_view>

namespace multistage::app {

/// Where one of the standard streams leads.
struct Terminal {
  bool is_terminal = false;
  bool is_pipe = false;
  std::optional<std::size_t> columns;
};

enum class Stream { input, output, error };

Terminal examine(Stream stream);

/// Whether standard input has something to read, or has ended, within this time.
bool input_is_ready(std::chrono::milliseconds wait);

/// Standard input. Unlike std::cin, it waits on a pipe that does not block, and goes bad on an
/// error.
std::istream& standard_input();

/// The folder above the program's own, under which its plugins and the SDK lie.
std::filesystem::path installation_folder();

bool is_writable(const std::filesystem::path& path);

/// Where the links from `path` end, whether or not a file is there.
std::filesystem::path follow_links(std::filesystem::path path);

/// The program's own open file that the path leads to, as /dev/stdout does, if it leads to one.
std::optional<int> open_descriptor(const std::filesystem::path& path);
/// After what has been written there. Throws std::system_error.
void write_to_descriptor(int descriptor, std::string_view content);

/// Replaces a regular file, or makes it, in one step: a signal or a full disk leaves what was there
/// and nothing else. It keeps the file's mode and, where it may, its owner. Throws
/// std::system_error. Not to be called from two threads at once.
void replace_file(const std::filesystem::path& target, std::string_view content);

/// For a device or a pipe. Throws std::system_error.
void write_in_place(const std::filesystem::path& target, std::string_view content);

/// From now on Ctrl-C sets `is_interrupted`, so that the work can end tidily. If the program is
/// still running 0.4 s later, as when it waits for input, it is ended then.
void handle_signals();
/// Until now, a reader of our output that has gone, as `head` does, has not ended the program, so
/// that its files have been written. Now it does.
void heed_broken_pipe();
bool is_interrupted();
/// Ends the program as Ctrl-C does by default, which tells a calling script to stop too.
[[noreturn]] void exit_as_interrupted();

}  // namespace multistage::app
