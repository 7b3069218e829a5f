#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace multistage::bench {

/// One whole command of the program.
struct Run {
  double seconds = 0;
  double megabytes = 0;  ///< Peak resident memory.
  /// The numbers at the top of its output or, for a study, of its first result.
  std::map<std::string, double> figures;
  int status = 0;
  std::string message;  ///< Its standard error, if it failed.
};

/// Times the program and plain functions. Each time is the least of several tries.
class Stopwatch {
 public:
  /// With `processor_time`, work on one thread is timed by that, which other load disturbs less.
  explicit Stopwatch(bool processor_time);
  Stopwatch(const Stopwatch&) = delete;
  Stopwatch& operator=(const Stopwatch&) = delete;
  ~Stopwatch();

  /// A path in a folder that is removed when this ends.
  std::string file(const std::string& name) const { return folder_ / name; }

  /// `multistage ARGUMENTS --json`. Throws if it fails.
  Run run(std::vector<std::string> arguments, bool by_wall_clock = false) const;
  /// `multistage COMMAND FILE --threads N --json`, where the file holds `study`.
  Run run_study(const std::string& command, const std::string& study, int threads = 1,
                bool by_wall_clock = false) const;
  /// `multistage study FILE --threads 1 --json`, timed once. It may fail.
  Run try_study(const std::string& study) const;
  /// From a Ctrl-C, `delay` seconds into `multistage study FILE --html PAGE`, to the program's end.
  /// Nothing if it had finished by then.
  std::optional<double> seconds_to_stop(const std::string& study, double delay) const;
  double seconds_of(const std::function<void()>& work) const;
  /// The `count` numbers that a shell command prints. Throws if it fails.
  std::vector<double> numbers_from(const std::string& command, std::size_t count) const;

 private:
  /// With no figures yet.
  Run run_once(const std::vector<std::string>& arguments, bool by_wall_clock) const;
  void read_figures(Run& run) const;

  bool processor_time_;
  std::filesystem::path folder_;
};

}  // namespace multistage::bench
