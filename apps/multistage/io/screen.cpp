#include "io/screen.hpp"

#include <algorithm>
#include <cstdlib>
#include <iostream>

#include <fmt/format.h>

#include <multistage/workflow/detail/text/number.hpp>

#include "system/system.hpp"

namespace multistage::app {
namespace {

std::string_view environment(const char* name) {
  const char* value = std::getenv(name);
  return value == nullptr ? "" : value;
}

bool can_redraw(const Terminal& terminal) {
  return terminal.is_terminal && environment("TERM") != "dumb";
}

std::size_t width_of(const Terminal& terminal) {
  if (terminal.columns) return *terminal.columns;
  const auto columns = workflow::parse_whole(environment("COLUMNS"));
  return columns && *columns >= 20 && *columns <= 10'000 ? *columns : workflow::TextStyle().width;
}

}  // namespace

workflow::TextStyle output_style() {
  const Terminal terminal = examine(Stream::output);
  return {.width = width_of(terminal),
          .colour = can_redraw(terminal) && environment("NO_COLOR").empty()};
}

ProgressBar::~ProgressBar() {
  if (!painter_.joinable()) return;
  {
    const std::scoped_lock lock(mutex_);
    has_ended_ = true;
  }
  ending_.notify_one();
  painter_.join();
}

void ProgressBar::show(std::string_view activity, double done) {
  const std::scoped_lock lock(mutex_);
  if (activity_.empty()) {
    if (const Terminal terminal = examine(Stream::error); can_redraw(terminal))
      painter_ = std::thread([this, width = width_of(terminal)] { draw_until_ended(width); });
  }
  done_ = activity == activity_ ? std::max(done_, done) : done;
  activity_ = activity;
}

void ProgressBar::draw_until_ended(std::size_t width) {
  using namespace std::chrono_literals;
  constexpr std::size_t cells = 30;
  const auto start = std::chrono::steady_clock::now();
  std::unique_lock lock(mutex_);
  const auto goes_on_after = [&](std::chrono::milliseconds time) {
    return !ending_.wait_for(lock, time, [&] { return has_ended_; });
  };
  if (!goes_on_after(500ms)) return;
  do {
    const std::string bar(static_cast<std::size_t>(done_ * cells), '#');
    const std::string line =
        fmt::format("{} [{:<{}}] {:3.0f}% {} s", activity_, bar, cells, 100 * done_,
                    (std::chrono::steady_clock::now() - start) / 1s);
    std::cerr << '\r' + line.substr(0, width - 1) << std::flush;
  } while (goes_on_after(100ms));
  std::cerr << "\r\x1b[K" << std::flush;
}

}  // namespace multistage::app
