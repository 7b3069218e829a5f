#include <algorithm>
#include <atomic>

#include <multistage/core/instruction_set.hpp>

namespace multistage {
namespace {

std::atomic<InstructionSet>& in_use() {
  static std::atomic set = best_instruction_set();
  return set;
}

}  // namespace

InstructionSet best_instruction_set() {
#if defined(__x86_64__)
  __builtin_cpu_init();
  // The features that Highway's targets of these names are compiled with. All that have AVX2 and
  // FMA also have F16C, for which not every compiler can ask.
  if (!(__builtin_cpu_supports("sse4.2") && __builtin_cpu_supports("pclmul") &&
        __builtin_cpu_supports("aes"))) {
    return InstructionSet::baseline;
  }
  if (!(__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
        __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2"))) {
    return InstructionSet::sse4;
  }
  const bool has_avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
                          __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw");
  return has_avx512 ? InstructionSet::avx512 : InstructionSet::avx2;
#else
  return InstructionSet::baseline;
#endif
}

InstructionSet instruction_set() { return in_use().load(std::memory_order_relaxed); }

void limit_instruction_set(InstructionSet limit) {
  in_use() = std::min(limit, best_instruction_set());
}

}  // namespace multistage
