#pragma once

// See parallel_for.h.

#include <future>

#include <oneapi/tbb/blocked_range.h>

namespace tbb {

/// The range is split as TBB splits it, and its first few parts get a thread each.
template <class Range, class Value, class Body, class Join>
Value parallel_deterministic_reduce(Range range, const Value& identity, const Body& body,
                                    const Join& join, int forks = 2) {
  if (!range.is_divisible()) return body(range, identity);
  const Range upper(range, split());
  const auto reduce = [&](const Range& part) {
    return parallel_deterministic_reduce(part, identity, body, join, forks - 1);
  };
  auto right = std::async(forks > 0 ? std::launch::async : std::launch::deferred, reduce, upper);
  const Value left = reduce(range);
  return join(left, right.get());
}

}  // namespace tbb
