#include <multistage/core/detail/scheduler.hpp>
#include <multistage/core/threads.hpp>

namespace multistage {

void scheduler::run_loop(std::size_t count, const std::function<void(std::size_t)>& body) {
  for (std::size_t index = 0; index < count; ++index) body(index);
}

void scheduler::isolate(const std::function<void()>& job) { job(); }

ThreadLimit::ThreadLimit(std::size_t /*threads*/) {}

}  // namespace multistage
