#pragma once

#include <exception>
#include <functional>
#include <string_view>

namespace multistage {

/// How a caller follows long work, and stops it. Either member may be empty. Both are called from
/// any thread that takes part in the work, and from several at once.
struct Context {
  /// Asked many times a second, so it should be as cheap as reading a flag. Once it is true, the
  /// work ends by throwing Cancelled.
  std::function<bool()> is_cancelled;
  /// Told how much of an activity, such as "Designing", is done: from 0 to 1.
  std::function<void(std::string_view activity, double done)> on_progress;
};

class Cancelled : public std::exception {
 public:
  const char* what() const noexcept override { return "the work was cancelled"; }
};

/// While this lives, the context governs what the library does on this thread, and in the parallel
/// loops that this thread starts. The context must outlive it.
class ContextScope {
 public:
  explicit ContextScope(const Context& context);
  ContextScope(const ContextScope&) = delete;
  ContextScope& operator=(const ContextScope&) = delete;
  ~ContextScope();

 private:
  const Context* outer_;
};

/// That of the innermost scope on this thread; an empty one if there is none.
const Context& current_context();

/// Every loop that can run for long calls this.
void throw_if_cancelled();

}  // namespace multistage
