#include <multistage/core/version.hpp>

namespace multistage {

std::string program_version() { return MULTISTAGE_VERSION; }

}  // namespace multistage
