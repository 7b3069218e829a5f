#pragma once

// ThreadSanitizer cannot see how the installed TBB hands work between threads, and would call every
// loop a race. Under it, TBB's loops run on plain threads instead, so that their bodies are
// checked.

#include <future>

namespace tbb {

/// The odd indices run on a second thread.
template <class Index, class Body>
void parallel_for(Index first, Index end, const Body& body) {
  const auto run = [&](Index from, Index stride) {
    for (Index index = from; index < end; index += stride) body(index);
  };
  if (end < first + 2) return run(first, 1);
  auto odd = std::async(std::launch::async, [&] { run(first + 1, 2); });
  run(first, 2);
  odd.get();
}

}  // namespace tbb
