#pragma once

#include <multistage/plugin/registry.hpp>

namespace multistage {

/// The families that come with multistage, linked in, so that no file is loaded. They are added to
/// those of `others`, which keep their names. A program that calls this links the library
/// multistage::families.
Registry shipped_families(Registry others = Registry(std::vector<std::filesystem::path>{}));

}  // namespace multistage
