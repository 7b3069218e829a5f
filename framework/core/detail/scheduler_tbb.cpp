#include <tbb/global_control.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <multistage/core/detail/scheduler.hpp>
#include <multistage/core/threads.hpp>

namespace multistage {

void scheduler::run_loop(std::size_t count, const std::function<void(std::size_t)>& body) {
  tbb::parallel_for(std::size_t{0}, count, body);
}

void scheduler::isolate(const std::function<void()>& job) { tbb::this_task_arena::isolate(job); }

ThreadLimit::ThreadLimit(std::size_t threads)
    : control_(std::make_shared<tbb::global_control>(tbb::global_control::max_allowed_parallelism,
                                                     threads)) {}

}  // namespace multistage
