// All that the program asks of the operating system beyond standard C++. It is POSIX, but for the
// paths under /proc, which are Linux's.

#include "system/system.hpp"

#include <array>
#include <atomic>
#include <csignal>
#include <cstdlib>
#include <random>
#include <utility>

#include <fcntl.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/time.h>
#include <unistd.h>

namespace multistage::app {
namespace {

namespace fs = std::filesystem;

std::atomic<bool> interrupted = false;
std::atomic<const char*> unfinished_file = nullptr;

void remove_and_die(int number) {
  if (const char* path = unfinished_file) ::unlink(path);
  std::signal(number, SIG_DFL);
  std::raise(number);
}

void on_interrupt(int /*number*/) {
  if (interrupted.exchange(true)) return remove_and_die(SIGINT);
  constexpr itimerval grace{.it_value = {.tv_usec = 400'000}};
  std::signal(SIGALRM, [](int) { remove_and_die(SIGINT); });
  ::setitimer(ITIMER_REAL, &grace, nullptr);
}

/// Unless the caller has asked for the signal to be ignored, as for a job in the background. A read
/// that the handler interrupts is taken up again, and so never looks like the end of the data.
void handle(int number, void (*handler)(int)) {
  struct sigaction action {};
  ::sigaction(number, nullptr, &action);
  if (action.sa_handler == SIG_IGN) return;
  action.sa_handler = handler;
  action.sa_flags = SA_RESTART;
  ::sigaction(number, &action, nullptr);
}

/// A file name that is removed when this ends, be it by return, exception or signal.
class Draft {
 public:
  explicit Draft(const fs::path& folder)
      : path_(folder / (".multistage-" + std::to_string(::getpid()) + '-' +
                        std::to_string(std::random_device()()))) {
    unfinished_file = path_.c_str();
  }
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;
  ~Draft() {
    ::unlink(path_.c_str());
    unfinished_file = nullptr;
  }

  const char* path() const { return path_.c_str(); }

 private:
  fs::path path_;
};

/// Whether a call that has failed is worth making again, once the file is ready for `event`.
bool can_retry(int file, short event) {
  if (errno != EAGAIN) return errno == EINTR;
  pollfd wanted{.fd = file, .events = event};
  return ::poll(&wanted, 1, -1) >= 0 || errno == EINTR;
}

/// On failure errno has the cause.
bool write_all(int file, std::string_view content) {
  while (!content.empty()) {
    const auto written = ::write(file, content.data(), content.size());
    if (written < 0 && !can_retry(file, POLLOUT)) return false;
    if (written > 0) content.remove_prefix(written);
  }
  return true;
}

class InputBuffer final : public std::streambuf {
  int_type underflow() override {
    ssize_t length = 0;
    while ((length = ::read(STDIN_FILENO, buffer_.data(), buffer_.size())) < 0) {
      if (!can_retry(STDIN_FILENO, POLLIN)) throw std::system_error(errno, std::generic_category());
    }
    setg(buffer_.data(), buffer_.data(), buffer_.data() + length);
    return length == 0 ? traits_type::eof() : traits_type::to_int_type(buffer_[0]);
  }

  std::array<char, 1 << 16> buffer_;
};

void mask_broken_pipe(int how) {
  sigset_t signals;
  ::sigemptyset(&signals);
  ::sigaddset(&signals, SIGPIPE);
  ::pthread_sigmask(how, &signals, nullptr);
}

/// Calls visit(path), and then so for each link on the way from there, until it returns true.
template <class Visit>
void walk_links(fs::path path, const Visit& visit) {
  constexpr int max_links = 40;  // As in Linux.
  std::error_code error;
  for (int links = 0; !visit(path) && links < max_links && fs::is_symlink(path, error); ++links)
    path = path.parent_path() / fs::read_symlink(path, error);
}

void require_success(bool done) {
  if (!done) throw std::system_error(errno, std::generic_category());
}

struct OpenFile {
  /// From what open() gave.
  explicit OpenFile(int opened) : descriptor(opened) { require_success(opened >= 0); }
  OpenFile(const OpenFile&) = delete;
  OpenFile& operator=(const OpenFile&) = delete;
  ~OpenFile() { close(); }

  bool close() { return descriptor < 0 || ::close(std::exchange(descriptor, -1)) == 0; }

  int descriptor;
};

}  // namespace

Terminal examine(Stream stream) {
  const int descriptor =
      std::array{STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}[static_cast<std::size_t>(stream)];
  Terminal terminal{.is_terminal = ::isatty(descriptor) == 1};
  struct stat status {};
  terminal.is_pipe =
      ::fstat(descriptor, &status) == 0 && (S_ISFIFO(status.st_mode) || S_ISSOCK(status.st_mode));
  winsize size{};
  if (::ioctl(descriptor, TIOCGWINSZ, &size) == 0 && size.ws_col > 0)
    terminal.columns = size.ws_col;
  return terminal;
}

bool input_is_ready(std::chrono::milliseconds wait) {
  pollfd input{.fd = STDIN_FILENO, .events = POLLIN};
  return ::poll(&input, 1, static_cast<int>(wait.count())) > 0;
}

std::istream& standard_input() {
  static InputBuffer buffer;
  static std::istream stream(&buffer);
  return stream;
}

fs::path installation_folder() {
  return fs::canonical("/proc/self/exe").parent_path().parent_path();
}

bool is_writable(const fs::path& path) { return ::access(path.c_str(), W_OK) == 0; }

fs::path follow_links(fs::path path) {
  walk_links(fs::absolute(path), [&](const fs::path& next) {
    path = next;
    return false;
  });
  return path;
}

std::optional<int> open_descriptor(const fs::path& path) {
  std::optional<int> found;
  std::error_code error;
  walk_links(fs::absolute(path), [&](const fs::path& next) {
    if (fs::is_symlink(next, error) && fs::equivalent(next.parent_path(), "/proc/self/fd", error))
      found = std::stoi(next.filename());
    return found.has_value();
  });
  // To replace the file that output is going to would lose that output.
  for (const int descriptor : {STDOUT_FILENO, STDERR_FILENO}) {
    if (!found && fs::is_regular_file(path, error) &&
        fs::equivalent(path, "/proc/self/fd/" + std::to_string(descriptor), error))
      found = descriptor;
  }
  return found;
}

void write_to_descriptor(int descriptor, std::string_view content) {
  require_success(write_all(descriptor, content) || errno == EPIPE);
}

void replace_file(const fs::path& target, std::string_view content) {
  const Draft draft(target.parent_path());
  struct stat old {};
  const bool replaces = ::stat(target.c_str(), &old) == 0;
  const mode_t mode = replaces ? old.st_mode & 0777 : 0666;
  OpenFile file(::open(draft.path(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode));
  // Only root may give a file away, but its group can be kept by any member.
  if (replaces && ::fchown(file.descriptor, old.st_uid, old.st_gid) != 0)
    std::ignore = ::fchown(file.descriptor, -1, old.st_gid);
  if (replaces) ::fchmod(file.descriptor, mode);  // Whatever the umask took away.
  require_success(write_all(file.descriptor, content) && ::fsync(file.descriptor) == 0 &&
                  file.close());
  if (interrupted) exit_as_interrupted();
  require_success(::rename(draft.path(), target.c_str()) == 0);
  // The new name lasts through a crash only once its folder is on the disk. Not every folder can be
  // read, nor every file system do this.
  const int folder = ::open(target.parent_path().c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (folder >= 0) require_success(::fsync(OpenFile(folder).descriptor) == 0 || errno == EINVAL);
}

void write_in_place(const fs::path& target, std::string_view content) {
  OpenFile file(::open(target.c_str(), O_WRONLY | O_CLOEXEC));
  require_success(write_all(file.descriptor, content) && file.close());
}

void handle_signals() {
  // A file that outgrows its quota is then a failed write, which is cleaned up after.
  std::signal(SIGXFSZ, SIG_IGN);
  mask_broken_pipe(SIG_BLOCK);
  handle(SIGINT, on_interrupt);
  for (const int number : {SIGTERM, SIGHUP, SIGQUIT}) handle(number, remove_and_die);
}

void heed_broken_pipe() { mask_broken_pipe(SIG_UNBLOCK); }

bool is_interrupted() { return interrupted; }

void exit_as_interrupted() {
  remove_and_die(SIGINT);
  std::_Exit(128 + SIGINT);
}

}  // namespace multistage::app
