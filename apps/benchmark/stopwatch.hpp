#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include <nlohmann/json.hpp>

namespace multistage::bench {

/// One whole command of the program.
struct Run {
  double seconds = 0;
  double megabytes = 0;  ///< Peak resident memory.
  nlohmann::json output;

  /// A figure of the first result of a study.
  double figure(const char* key) const { return output.at("results").at(0).at(key); }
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
  double seconds_of(const std::function<void()>& work) const;

 private:
  bool processor_time_;
  std::filesystem::path folder_;
};

}  // namespace multistage::bench
