// ThreadSanitizer cannot see how the installed TBB hands work between threads, and would call every
// loop a race. Under it, loops run on plain threads instead, so that their bodies are checked.

#include <atomic>
#include <future>

#include <multistage/core/detail/scheduler.hpp>
#include <multistage/core/threads.hpp>

namespace multistage {

/// The odd indices run on a second thread, while there are few.
void scheduler::run_loop(std::size_t count, const std::function<void(std::size_t)>& body) {
  constexpr int max_helpers = 4;
  static std::atomic<int> helpers = 0;
  const auto run = [&](std::size_t first) {
    for (std::size_t index = first; index < count; index += 2) body(index);
  };
  // Relaxed, lest the count order the threads' work and so hide a race.
  const bool forks = helpers.fetch_add(1, std::memory_order_relaxed) < max_helpers;
  auto odd = std::async(forks ? std::launch::async : std::launch::deferred, run, 1);
  run(0);
  odd.get();
  helpers.fetch_sub(1, std::memory_order_relaxed);
}

void scheduler::isolate(const std::function<void()>& job) { job(); }

ThreadLimit::ThreadLimit(std::size_t /*threads*/) {}

}  // namespace multistage
