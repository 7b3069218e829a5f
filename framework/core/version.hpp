#pragma once

#include <string>

namespace multistage {

/// "1.0.0".
std::string program_version();

}  // namespace multistage
