#include <multistage/plugin/load.hpp>

namespace multistage {

Plugin load_plugin(const std::filesystem::path& file) {
  throw PluginError(file,
                    "cannot be loaded, since this build has only the families that are linked in; "
                    "build with MULTISTAGE_LOADER=ON");
}

}  // namespace multistage
