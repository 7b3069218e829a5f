#include <multistage/plugin/shipped.hpp>

// The build defines FOR_EACH_FAMILY(X) as X(entry) for the entry of each family.
#define DECLARE(entry) extern "C" const multistage_plugin entry;
#define LINK(entry) others.link(entry);

#include "family_list.h"

FOR_EACH_FAMILY(DECLARE)

namespace multistage {

Registry shipped_families(Registry others) {
  FOR_EACH_FAMILY(LINK)
  return others;
}

}  // namespace multistage
