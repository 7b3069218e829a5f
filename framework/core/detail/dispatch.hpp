#pragma once

// Chooses among the versions of a kernel that Highway has compiled. Highway's own dispatch is in
// its shared library, which spends milliseconds calibrating a timer whenever it is loaded.
// Internal; it sets Highway's options, so it comes before any header of Highway.

#include <array>
#include <type_traits>

#include <multistage/core/instruction_set.hpp>

#define HWY_IS_DEBUG_BUILD 0  // Its assertions are in that library too.
#if defined(__x86_64__)
#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_AVX3_DL)
#elif defined(__wasm__)
#define HWY_COMPILE_ONLY_EMU128  // Highway 1.0 has no vectors of doubles there; the compiler has.
#else
#define HWY_COMPILE_ONLY_STATIC
#endif

namespace multistage {

/// `better` has a version, or null, for each InstructionSet above the baseline.
template <class Function>
Function choose_version(Function baseline, std::array<std::type_identity_t<Function>, 3> better) {
  for (auto set = static_cast<std::size_t>(instruction_set()); set > 0; --set) {
    if (better[set - 1] != nullptr) return better[set - 1];
  }
  return baseline;
}

}  // namespace multistage

/// In place of HWY_DYNAMIC_DISPATCH. It needs no HWY_EXPORT.
#define MULTISTAGE_DISPATCH(kernel) \
  ::multistage::choose_version(     \
      &HWY_STATIC_DISPATCH(kernel), \
      {HWY_CHOOSE_SSE4(kernel), HWY_CHOOSE_AVX2(kernel), HWY_CHOOSE_AVX3(kernel)})
