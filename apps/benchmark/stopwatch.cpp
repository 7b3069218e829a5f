#include "stopwatch.hpp"

#include <algorithm>
#include <cmath>
#include <csignal>
#include <ctime>
#include <fstream>
#include <thread>

#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <nlohmann/json.hpp>
#include <spawn.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

namespace multistage::bench {
namespace {

double now(clockid_t clock) {
  timespec time{};
  clock_gettime(clock, &time);
  return time.tv_sec + 1e-9 * time.tv_nsec;
}

/// The least of three to twenty times, over about a second; or one time, if it is long.
double least_of(const std::function<double()>& time) {
  double least = time();
  double spent = least;
  for (int tries = 1; least < 5 && tries < 20 && (tries < 3 || spent < 1); ++tries) {
    const double seconds = time();
    least = std::min(least, seconds);
    spent += seconds;
  }
  return least;
}

/// Runs the program to its end, with its output in the file `out`. `meanwhile` is told its process.
rusage spawn(std::vector<std::string> arguments, const std::string& out, Run& run,
             const std::function<void(pid_t)>& meanwhile = {}) {
  arguments.insert(arguments.begin(), PROGRAM);
  std::vector<char*> words(arguments.size() + 1);
  std::ranges::transform(arguments, words.begin(), [](std::string& word) { return word.data(); });
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, 1, out.c_str(), O_WRONLY | O_CREAT | O_TRUNC, 0600);
  // Not a terminal, so there is no progress bar.
  const std::string messages = out + ".err";
  posix_spawn_file_actions_addopen(&actions, 2, messages.c_str(), O_WRONLY | O_CREAT | O_TRUNC,
                                   0600);
  pid_t child = 0;
  const int failure = posix_spawn(&child, PROGRAM, &actions, nullptr, words.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (failure == 0 && meanwhile) meanwhile(child);
  int status = 0;
  rusage usage{};
  if (failure != 0 || wait4(child, &status, 0, &usage) != child)
    throw std::runtime_error("cannot run " PROGRAM);
  run.status = WIFEXITED(status) ? WEXITSTATUS(status) : -1;
  if (run.status != 0) std::getline(std::ifstream(messages), run.message, '\0');
  return usage;
}

}  // namespace

Stopwatch::Stopwatch(bool processor_time) : processor_time_(processor_time) {
  std::string pattern = std::filesystem::temp_directory_path() / "multistage-bench-XXXXXX";
  if (mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("cannot create " + pattern);
  folder_ = pattern;
}

Stopwatch::~Stopwatch() {
  std::error_code ignored;
  std::filesystem::remove_all(folder_, ignored);
}

Run Stopwatch::run_once(const std::vector<std::string>& arguments, bool by_wall_clock) const {
  Run run;
  const double start = now(CLOCK_MONOTONIC);
  const rusage usage = spawn(arguments, file("out"), run);
  run.seconds = now(CLOCK_MONOTONIC) - start;
  run.megabytes = usage.ru_maxrss * 1024e-6;
  if (processor_time_ && !by_wall_clock) {
    run.seconds = usage.ru_utime.tv_sec + usage.ru_stime.tv_sec +
                  1e-6 * (usage.ru_utime.tv_usec + usage.ru_stime.tv_usec);
  }
  return run;
}

void Stopwatch::read_figures(Run& run) const {
  // A child's peak memory starts from this process's, which the long lists would swell.
  const auto is_shallow = [](int depth, auto /*event*/, auto& /*value*/) { return depth <= 3; };
  const auto output = nlohmann::json::parse(std::ifstream(file("out")), is_shallow);
  for (const auto& item : (output.contains("results") ? output["results"].at(0) : output).items()) {
    if (item.value().is_number()) run.figures[item.key()] = item.value().get<double>();
  }
}

Run Stopwatch::run(std::vector<std::string> arguments, bool by_wall_clock) const {
  arguments.emplace_back("--json");
  Run run;
  run.seconds = least_of([&] {
    const Run once = run_once(arguments, by_wall_clock);
    if (once.status != 0)
      throw std::runtime_error(
          fmt::format("'{}' failed: {}", fmt::join(arguments, " "), once.message));
    run.megabytes = std::max(run.megabytes, once.megabytes);
    return once.seconds;
  });
  read_figures(run);
  return run;
}

Run Stopwatch::try_study(const std::string& study) const {
  std::ofstream(file("study.yaml")) << study;
  Run run = run_once({"study", file("study.yaml"), "--threads", "1", "--json"}, false);
  if (run.status == 0) read_figures(run);
  return run;
}

Run Stopwatch::run_study(const std::string& command, const std::string& study, int threads,
                         bool by_wall_clock) const {
  std::ofstream(file("study.yaml")) << study;
  return run({command, file("study.yaml"), "--threads", std::to_string(threads)},
             by_wall_clock || threads > 1);
}

std::optional<double> Stopwatch::seconds_to_stop(const std::string& study, double delay) const {
  std::ofstream(file("study.yaml")) << study;
  Run run;
  double sent = 0;
  spawn({"study", file("study.yaml"), "--html", file("page.html")}, file("out"), run,
        [&](pid_t child) {
          std::this_thread::sleep_for(std::chrono::duration<double>(delay));
          sent = now(CLOCK_MONOTONIC);
          kill(child, SIGINT);
        });
  return run.status < 0 ? std::optional(now(CLOCK_MONOTONIC) - sent) : std::nullopt;
}

std::vector<double> Stopwatch::numbers_from(const std::string& command, std::size_t count) const {
  const bool succeeded = std::system((command + " >'" + file("numbers") + "'").c_str()) == 0;
  std::ifstream printed(file("numbers"));
  std::vector<double> numbers(count);
  for (double& number : numbers) printed >> number;
  if (!succeeded || !printed)
    throw std::runtime_error("'" + command + "' failed; ./dev bench builds all that it needs");
  return numbers;
}

double Stopwatch::seconds_of(const std::function<void()>& work) const {
  const clockid_t clock = processor_time_ ? CLOCK_PROCESS_CPUTIME_ID : CLOCK_MONOTONIC;
  return least_of([&] {
    const double start = now(clock);
    work();
    return now(clock) - start;
  });
}

}  // namespace multistage::bench
