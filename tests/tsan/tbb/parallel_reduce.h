#pragma once

// See parallel_for.h.

#include <future>

#include <oneapi/tbb/blocked_range.h>

namespace tbb {

/// The range is split as TBB splits it, and its upper half runs on a second thread. With more, one
/// could take over the identity, and so the thread-local data, of another that it never waited for.
template <class Range, class Value, class Body, class Join>
Value parallel_deterministic_reduce(Range range, const Value& identity, const Body& body,
                                    const Join& join, bool forks = true) {
  if (!range.is_divisible()) return body(range, identity);
  const Range upper(range, split());
  const auto reduce = [&](const Range& part) {
    return parallel_deterministic_reduce(part, identity, body, join, false);
  };
  auto right = std::async(forks ? std::launch::async : std::launch::deferred, reduce, upper);
  const Value left = reduce(range);
  return join(left, right.get());
}

}  // namespace tbb
