#pragma once

#include <atomic>
#include <string>
#include <thread>

namespace multistage::app {

/// A progress bar on standard error, if that is a terminal. It appears only once the work has
/// lasted half a second, and is wiped at the end.
class Progress {
 public:
  explicit Progress(std::string activity);

  /// From any thread. The shares of the whole work sum to 1.
  void advance(double share) { done_.fetch_add(share, std::memory_order_relaxed); }

 private:
  void draw_until(const std::stop_token& stop, std::size_t width) const;

  std::string activity_;
  std::atomic<double> done_ = 0;
  std::jthread painter_;
};

}  // namespace multistage::app
