#include "cli/version.hpp"

namespace multistage::app {

std::string program_version() { return MULTISTAGE_VERSION; }

}  // namespace multistage::app
