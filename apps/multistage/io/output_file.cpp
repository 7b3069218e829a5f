#include "io/output_file.hpp"

#include <array>
#include <atomic>
#include <csignal>
#include <cstring>
#include <iostream>
#include <random>

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <multistage/core/error.hpp>

namespace multistage::app {
namespace {

namespace fs = std::filesystem;

std::atomic<const char*> unfinished{nullptr};

void remove_and_die(int number) {
  if (const char* path = unfinished) ::unlink(path);
  std::signal(number, SIG_DFL);
  std::raise(number);
}

/// A file name that is removed when this ends, be it by return, exception or signal.
class Draft {
 public:
  explicit Draft(const fs::path& folder)
      : path_(folder / fmt::format(".multistage-{}-{:x}", ::getpid(), std::random_device()())) {
    unfinished = path_.c_str();
    for (auto& [number, previous] : handlers_) {
      previous = std::signal(number, remove_and_die);
      if (previous == SIG_IGN) std::signal(number, SIG_IGN);
    }
  }
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;
  ~Draft() {
    ::unlink(path_.c_str());
    unfinished = nullptr;
    for (const auto& [number, previous] : handlers_) std::signal(number, previous);
  }

  const char* path() const { return path_.c_str(); }

 private:
  fs::path path_;
  std::array<std::pair<int, void (*)(int)>, 4> handlers_{
      {{SIGINT, SIG_DFL}, {SIGTERM, SIG_DFL}, {SIGHUP, SIG_DFL}, {SIGQUIT, SIG_DFL}}};
};

/// Writes and closes. On failure errno has the cause.
bool fill(int file, std::string_view content, bool durably) {
  if (file < 0) return false;
  while (!content.empty()) {
    const auto written = ::write(file, content.data(), content.size());
    if (written < 0 && errno != EINTR) break;
    if (written > 0) content.remove_prefix(written);
  }
  const bool filled = content.empty() && (!durably || ::fsync(file) == 0);
  return ::close(file) == 0 && filled;
}

}  // namespace

OutputFile::OutputFile(std::string name) : name_(std::move(name)) {
  const auto refuse = [&](const std::string& why) {
    throw InputError(fmt::format("cannot write '{}': {}", name_, why));
  };
  if (is_standard_output()) return;
  std::error_code error;
  const auto status = fs::status(name_, error);
  if (fs::is_directory(status) || !fs::path(name_).has_filename())
    refuse("name a file, not a folder");
  if (fs::exists(status) && ::access(name_.c_str(), W_OK) != 0) {
    refuse("it is read-only; choose another name");
  }
  if (fs::exists(status) && !fs::is_regular_file(status)) return;
  target_ = fs::weakly_canonical(fs::absolute(name_), error);
  if (error) refuse(error.message());
  const fs::path folder = target_.parent_path();
  if (!fs::is_directory(folder, error)) refuse("its folder does not exist; create that first");
  if (::access(folder.c_str(), W_OK) != 0) refuse("its folder is read-only; choose another");
}

bool OutputFile::would_replace(const fs::path& other) const {
  std::error_code error;
  return !target_.empty() && !other.empty() &&
         (fs::equivalent(target_, other, error) ||
          target_ == fs::weakly_canonical(fs::absolute(other), error));
}

void OutputFile::write(std::string_view content) const {
  const auto require = [&](bool done) {
    if (done) return;
    throw std::runtime_error(fmt::format("could not write '{}': {}", name_, std::strerror(errno)));
  };
  if (is_standard_output()) {
    std::cout << content;
  } else if (target_.empty()) {
    require(fill(::open(name_.c_str(), O_WRONLY | O_CLOEXEC), content, false));
  } else {
    const Draft draft(target_.parent_path());
    struct stat old {};
    const bool replaces = ::stat(target_.c_str(), &old) == 0;
    const mode_t mode = replaces ? old.st_mode & 0777 : 0666;
    require(
        fill(::open(draft.path(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode), content, true));
    if (replaces) ::chmod(draft.path(), mode);  // Whatever the umask took away.
    require(::rename(draft.path(), target_.c_str()) == 0);
  }
}

}  // namespace multistage::app
