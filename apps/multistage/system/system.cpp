// All that the program asks of the operating system beyond standard C++. It is POSIX, but for the
// program's own path, which is Linux's.

#include "system/system.hpp"

#include <array>
#include <atomic>
#include <csignal>
#include <cstdlib>
#include <random>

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

void require_success(bool done) {
  if (!done) throw std::system_error(errno, std::generic_category());
}

}  // namespace

Terminal examine(Stream stream) {
  const int descriptor =
      std::array{STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}[static_cast<std::size_t>(stream)];
  Terminal terminal{.is_terminal = ::isatty(descriptor) == 1};
  winsize size{};
  if (::ioctl(descriptor, TIOCGWINSZ, &size) == 0 && size.ws_col > 0)
    terminal.columns = size.ws_col;
  return terminal;
}

bool input_is_ready(std::chrono::milliseconds wait) {
  pollfd input{.fd = STDIN_FILENO, .events = POLLIN};
  return ::poll(&input, 1, static_cast<int>(wait.count())) > 0;
}

fs::path installation_folder() {
  return fs::canonical("/proc/self/exe").parent_path().parent_path();
}

bool is_writable(const fs::path& path) { return ::access(path.c_str(), W_OK) == 0; }

void replace_file(const fs::path& target, std::string_view content) {
  const Draft draft(target.parent_path());
  struct stat old {};
  const bool replaces = ::stat(target.c_str(), &old) == 0;
  const mode_t mode = replaces ? old.st_mode & 0777 : 0666;
  require_success(
      fill(::open(draft.path(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode), content, true));
  if (replaces) ::chmod(draft.path(), mode);  // Whatever the umask took away.
  if (interrupted) exit_as_interrupted();
  require_success(::rename(draft.path(), target.c_str()) == 0);
}

void write_in_place(const fs::path& target, std::string_view content) {
  require_success(fill(::open(target.c_str(), O_WRONLY | O_CLOEXEC), content, false));
}

void handle_signals() {
  // A file that outgrows its quota is then a failed write, which is cleaned up after.
  std::signal(SIGXFSZ, SIG_IGN);
  handle(SIGINT, on_interrupt);
  for (const int number : {SIGTERM, SIGHUP, SIGQUIT}) handle(number, remove_and_die);
}

bool is_interrupted() { return interrupted; }

void exit_as_interrupted() {
  remove_and_die(SIGINT);
  std::_Exit(128 + SIGINT);
}

}  // namespace multistage::app
