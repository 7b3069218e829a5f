#include "support/models.hpp"

namespace multistage::testing {

const Registry& registry() {
  static const Registry shipped({MULTISTAGE_SHIPPED_PLUGINS});
  return shipped;
}

std::shared_ptr<const ObservationModel> family(std::string_view name) {
  return registry().find(name);
}

}  // namespace multistage::testing
