#include <utility>

#include <multistage/core/context.hpp>

namespace multistage {
namespace {

thread_local const Context* innermost_context = nullptr;

}  // namespace

ContextScope::ContextScope(const Context& context)
    : outer_(std::exchange(innermost_context, &context)) {}

ContextScope::~ContextScope() { innermost_context = outer_; }

const Context& current_context() {
  static const Context none;
  return innermost_context != nullptr ? *innermost_context : none;
}

void throw_if_cancelled() {
  const Context* const context = innermost_context;
  if (context != nullptr && context->is_cancelled && context->is_cancelled()) throw Cancelled();
}

}  // namespace multistage
