#include "binding/waiting.hpp"

#include <atomic>
#include <chrono>
#include <future>
#include <thread>

#include "binding/arguments.hpp"

namespace multistage::binding {
namespace {

constexpr std::chrono::milliseconds between_looks(20);

/// Keeps the host's interrupt until the work has stopped.
class Lookout {
 public:
  explicit Lookout(const Host& host) : host_(host) {}

  /// For the calling thread alone.
  void look() {
    if (is_interrupted_ || !host_.check_interrupt) return;
    try {
      host_.check_interrupt();
    } catch (...) {
      interrupt_ = std::current_exception();
      is_interrupted_ = true;
    }
  }

  bool is_interrupted() const { return is_interrupted_; }

  /// An interrupt is thrown in place of whatever `finish` throws.
  void conclude(const std::function<void()>& finish) const {
    try {
      finish();
    } catch (...) {
      if (!interrupt_) throw;
    }
    if (interrupt_) std::rethrow_exception(interrupt_);
  }

 private:
  const Host& host_;
  std::exception_ptr interrupt_;
  std::atomic<bool> is_interrupted_ = false;
};

}  // namespace

void do_long_work(const Host& host, const Work& work) {
  if (!host.check_interrupt) return do_short_work(host, work);
  Lookout lookout(host);
  workflow::FrontEnd front_end = front_end_of(host);
  front_end.context.is_cancelled = [&] { return lookout.is_interrupted(); };
  std::future<void> done = std::async(std::launch::async, [&] { work(front_end); });
  while (done.wait_for(between_looks) != std::future_status::ready) lookout.look();
  lookout.conclude([&] { done.get(); });
}

void do_short_work(const Host& host, const Work& work) {
  using Clock = std::chrono::steady_clock;
  Lookout lookout(host);
  const std::thread::id caller = std::this_thread::get_id();
  Clock::time_point due = Clock::now() + between_looks;
  workflow::FrontEnd front_end = front_end_of(host);
  front_end.context.is_cancelled = [&] {
    if (std::this_thread::get_id() == caller && Clock::now() >= due) {
      lookout.look();
      due = Clock::now() + between_looks;
    }
    return lookout.is_interrupted();
  };
  const ContextScope scope(front_end.context);
  lookout.conclude([&] { work(front_end); });
}

}  // namespace multistage::binding
