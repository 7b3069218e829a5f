#pragma once

#include <memory>
#include <string>
#include <vector>

#include <multistage/plugin/plugin_model.hpp>

namespace multistage {

/// One promise of the plugin contract, tried on several distributions.
struct Check {
  std::string name;   ///< "density", "sampler", "sum-law", ...
  std::string claim;  ///< The promise in words.
  bool passed = true;
  std::string failure;  ///< The first that was found, with its parameters and values.
};

/// Tries the family on its two examples, and on a third distribution in which every parameter
/// differs from both. Capabilities that it does not offer are left out. The seeds are fixed, and a
/// right sampler fails with a chance below one in a million.
std::vector<Check> check_conformance(const std::shared_ptr<const PluginModel>& model);

/// The same for these distributions, and for every two of them.
std::vector<Check> check_conformance(const std::shared_ptr<const PluginModel>& model,
                                     const std::vector<Parameters>& distributions);

}  // namespace multistage
