#pragma once

#include <array>
#include <atomic>
#include <functional>
#include <map>
#include <mutex>
#include <thread>

#include <multistage/core/count.hpp>

// Parallel loops. Each runs its body in the caller's Context, and none lets a result depend on the
// number of threads.

namespace multistage {

/// Calls body(0) to body(count - 1), in any order. If one throws, the calls that have not begun are
/// left out, and the exception is thrown again here.
void parallel_for(std::size_t count, const std::function<void(std::size_t)>& body);

/// The same for long jobs, which may have loops of their own. They are begun in order, and of
/// several exceptions that of the first job is thrown.
void parallel_jobs(std::size_t count, const std::function<void(std::size_t)>& job);

/// The sum of part(from, to) over pieces of [first, end) that are at most `grain` long. The range
/// is halved until then, so the grain alone fixes the order of additions.
template <class Value>
Value parallel_sum(Count first, Count end, Count grain,
                   const std::function<Value(Count from, Count to)>& part) {
  std::atomic<bool> failed = false;
  const std::function<Value(Count, Count)> sum_of = [&](Count from, Count to) {
    if (failed) return Value{};
    try {
      if (to - from <= grain) return part(from, to);
      const std::array ends{from, from + (to - from) / 2, to};
      std::array<Value, 2> halves;
      parallel_for(2, [&](std::size_t i) { halves[i] = sum_of(ends[i], ends[i + 1]); });
      return std::move(halves[0] += halves[1]);
    } catch (...) {
      failed = true;
      throw;
    }
  };
  return sum_of(first, end);
}

/// A value for each thread that asks, made when it first does.
template <class Value>
class PerThread {
 public:
  explicit PerThread(std::function<Value()> make) : make_(std::move(make)) {}

  Value& local() {
    const std::thread::id thread = std::this_thread::get_id();
    std::unique_lock lock(mutex_);
    if (const auto found = values_.find(thread); found != values_.end()) return found->second;
    lock.unlock();
    Value value = make_();
    lock.lock();
    return values_.emplace(thread, std::move(value)).first->second;
  }

  /// For when the loops have ended.
  const std::map<std::thread::id, Value>& all() const { return values_; }

 private:
  std::function<Value()> make_;
  std::mutex mutex_;
  std::map<std::thread::id, Value> values_;
};

}  // namespace multistage
