#include <cstdint>

#include "fuzz/targets.hpp"

// Each fuzzer's build names its own; this default is for tools that read the file alone.
#ifndef FUZZ_TARGET
#define FUZZ_TARGET try_study
#endif

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  multistage::testing::FUZZ_TARGET({reinterpret_cast<const char*>(bytes), size});
  return 0;
}
