#pragma once

#include <cstddef>
#include <memory>

namespace multistage {

/// While this lives, the library uses at most so many threads. No result changes. In a build with
/// serial loops it has no effect.
class ThreadLimit {
 public:
  explicit ThreadLimit(std::size_t threads);

 private:
  std::shared_ptr<void> control_;
};

}  // namespace multistage
