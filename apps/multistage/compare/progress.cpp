#include "compare/progress.hpp"

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <iostream>
#include <mutex>
#include <utility>

#include <fmt/format.h>

#include "io/terminal.hpp"

namespace multistage::app {

Progress::Progress(std::string activity) : activity_(std::move(activity)) {
  const Terminal terminal = Terminal::standard_error();
  if (!terminal.interactive) return;
  painter_ = std::jthread(
      [this, width = terminal.width](const std::stop_token& stop) { draw_until(stop, width); });
}

void Progress::draw_until(const std::stop_token& stop, std::size_t width) const {
  using namespace std::chrono_literals;
  constexpr std::size_t cells = 30;
  const auto start = std::chrono::steady_clock::now();
  std::mutex mutex;
  std::condition_variable_any never;
  std::unique_lock lock(mutex);
  const auto wait = [&](std::chrono::milliseconds time) {
    never.wait_for(lock, stop, time, [] { return false; });
    return !stop.stop_requested();
  };

  if (!wait(500ms)) return;
  do {
    const double done = std::clamp(done_.load(std::memory_order_relaxed), 0.0, 1.0);
    const std::string bar(static_cast<std::size_t>(done * cells), '#');
    const std::string line =
        fmt::format("{} [{:<{}}] {:3.0f}% {} s", activity_, bar, cells, 100 * done,
                    (std::chrono::steady_clock::now() - start) / 1s);
    std::cerr << '\r' + line.substr(0, width - 1) << std::flush;
  } while (wait(100ms));
  std::cerr << "\r\x1b[K" << std::flush;
}

}  // namespace multistage::app
