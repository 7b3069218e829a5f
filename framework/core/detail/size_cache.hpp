#pragma once

#include <bit>
#include <memory>
#include <unordered_map>

#include <multistage/core/context.hpp>
#include <multistage/core/detail/parallel.hpp>

namespace multistage {

/// One value for each stage size, made when first asked for. Memory is bounded by forgetting, so a
/// Value tells its `footprint()` in bytes. One thread at a time.
template <class Value>
class SizeCache {
 public:
  using Pointer = std::shared_ptr<const Value>;

  /// The values for powers of two are worth keeping where all others are made from them.
  explicit SizeCache(std::size_t max_bytes, bool keeps_powers_of_two = false)
      : max_bytes_(max_bytes), keeps_powers_of_two_(keeps_powers_of_two) {}

  /// Null if it is not known. This reference, and those below, last until the next insertion.
  const Pointer* find(Count size) const {
    const auto found = known_.find(size);
    return found == known_.end() ? nullptr : &found->second;
  }

  const Pointer& insert(Count size, Value value) {
    if ((bytes_ += value.footprint()) > max_bytes_) {
      std::erase_if(known_, [&](const auto& entry) {
        return !keeps_powers_of_two_ || !std::has_single_bit<std::uint64_t>(entry.first);
      });
      bytes_ = value.footprint();
    }
    return known_[size] = std::make_shared<const Value>(std::move(value));
  }

  /// `make()` may ask for other sizes.
  template <class Make>
  const Pointer& of(Count size, const Make& make) {
    if (const Pointer* known = find(size)) return *known;
    throw_if_cancelled();
    return insert(size, make());
  }

 private:
  std::size_t max_bytes_;
  bool keeps_powers_of_two_;
  std::unordered_map<Count, Pointer> known_;
  std::size_t bytes_ = 0;
};

/// The same, shared between threads.
template <class Value>
class SharedSizeCache {
 public:
  using Builder = std::function<Value(Count)>;

  /// Each thread gets a builder of its own.
  explicit SharedSizeCache(const std::function<Builder()>& make_builder)
      : builders_(make_builder) {}

  std::shared_ptr<const Value> of(Count size) {
    std::unique_lock lock(mutex_);
    if (const auto* known = cache_.find(size)) return *known;
    lock.unlock();
    throw_if_cancelled();
    Value value = builders_.local()(size);
    lock.lock();
    return cache_.insert(size, std::move(value));
  }

 private:
  /// A solver keeps a few caches, and a design should fit in 500 MB.
  static constexpr std::size_t max_bytes = 80'000'000;

  PerThread<Builder> builders_;
  std::mutex mutex_;
  SizeCache<Value> cache_{max_bytes};
};

}  // namespace multistage
