#pragma once

#include <cstddef>
#include <functional>

// All that the library asks of a thread pool, with ThreadLimit. The build chooses one source file
// for it: scheduler_tbb.cpp or scheduler_serial.cpp. Other code uses parallel.hpp.

namespace multistage::scheduler {

/// Calls body(0) to body(count - 1), in any order. The body does not throw.
void run_loop(std::size_t count, const std::function<void(std::size_t)>& body);

/// Calls `job`. While that waits for loops of its own, the thread takes up no other work.
void isolate(const std::function<void()>& job);

}  // namespace multistage::scheduler
