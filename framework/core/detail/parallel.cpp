#include <exception>
#include <vector>

#include <multistage/core/context.hpp>
#include <multistage/core/detail/parallel.hpp>
#include <multistage/core/detail/scheduler.hpp>

namespace multistage {

void parallel_for(std::size_t count, const std::function<void(std::size_t)>& body) {
  // No exception may reach TBB, which would cut short the loops inside other calls, in silence.
  const Context& context = current_context();
  std::atomic<bool> failed = false;
  std::exception_ptr failure;
  const auto guarded = [&](std::size_t index) {
    if (failed) return;
    try {
      const ContextScope scope(context);
      throw_if_cancelled();
      body(index);
    } catch (...) {
      if (!failed.exchange(true)) failure = std::current_exception();
    }
  };
  if (count == 1) {
    guarded(0);
  } else {
    scheduler::run_loop(count, guarded);
  }
  if (failure) std::rethrow_exception(failure);
}

void parallel_jobs(std::size_t count, const std::function<void(std::size_t)>& job) {
  std::vector<std::exception_ptr> failures(count);
  std::atomic<std::size_t> next = 0;
  std::atomic<bool> failed = false;
  // Jobs are handed out in order, so all those before a failed one have been started.
  parallel_for(count, [&](std::size_t) {
    if (failed) return;
    const std::size_t index = next++;
    try {
      scheduler::isolate([&] { job(index); });
    } catch (...) {
      failures[index] = std::current_exception();
      failed = true;
    }
  });
  for (const auto& failure : failures) {
    if (failure) std::rethrow_exception(failure);
  }
}

}  // namespace multistage
