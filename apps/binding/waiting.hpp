#pragma once

#include "binding/binding.hpp"

namespace multistage::binding {

using Work = std::function<void(const workflow::FrontEnd&)>;

/// Does the work on another thread, while this one looks out for an interrupt. A host that has
/// no interrupts needs no other thread.
void do_long_work(const Host& host, const Work& work);

/// Does it on this thread, which looks out whenever the work asks whether it is cancelled. That
/// saves the start of a thread, but is less prompt if the work is parallel.
void do_short_work(const Host& host, const Work& work);

}  // namespace multistage::binding
