#pragma once

#include <functional>
#include <memory>
#include <mutex>
#include <unordered_map>

#include <tbb/enumerable_thread_specific.h>

#include <multistage/core/count.hpp>

namespace multistage {

/// One value for each stage size, made when first asked for and shared between threads. Memory is
/// bounded by forgetting, so a Value tells its `footprint()` in bytes.
template <class Value>
class SizeCache {
 public:
  using Builder = std::function<Value(Count)>;

  /// Each thread gets a builder of its own.
  explicit SizeCache(const std::function<Builder()>& make_builder) : builders_(make_builder) {}

  std::shared_ptr<const Value> of(Count size) {
    {
      const std::scoped_lock lock(mutex_);
      if (const auto found = known_.find(size); found != known_.end()) return found->second;
    }
    auto value = std::make_shared<const Value>(builders_.local()(size));
    const std::scoped_lock lock(mutex_);
    constexpr std::size_t most_bytes = 80'000'000;
    if ((bytes_ += value->footprint()) > most_bytes) {
      known_.clear();
      bytes_ = value->footprint();
    }
    return known_[size] = std::move(value);
  }

 private:
  tbb::enumerable_thread_specific<Builder> builders_;
  std::mutex mutex_;
  std::unordered_map<Count, std::shared_ptr<const Value>> known_;
  std::size_t bytes_ = 0;
};

}  // namespace multistage
