#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <string>
#include <thread>

#include <multistage/workflow/front_end.hpp>

namespace multistage::app {

/// For standard output: the terminal's width or else COLUMNS, and colour unless NO_COLOR is set.
workflow::TextStyle output_style();

/// A progress bar on standard error, if that is a terminal. It appears only once the work has
/// lasted half a second, and is wiped at the end.
class ProgressBar {
 public:
  ProgressBar() = default;
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar();

  /// From any thread.
  void show(std::string_view activity, double done);

 private:
  void draw_until_ended(std::size_t width);

  std::mutex mutex_;
  std::condition_variable ending_;
  bool has_ended_ = false;
  std::string activity_;
  double done_ = 0;
  std::thread painter_;
};

}  // namespace multistage::app
