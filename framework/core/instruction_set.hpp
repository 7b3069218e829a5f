#pragma once

namespace multistage {

/// Those for which the vector kernels are compiled. On processors other than x86 there is only the
/// first, which is whatever the compiler targets by default.
enum class InstructionSet { baseline, sse4, avx2, avx512 };

/// The best that this processor has.
InstructionSet best_instruction_set();

/// The one in use; at first the best.
InstructionSet instruction_set();

/// Has all threads use no better one than this. No result changes.
void limit_instruction_set(InstructionSet limit);

}  // namespace multistage
