#pragma once

#include <nanobind/nanobind.h>

#include <multistage/plugin/plugin_model.hpp>

namespace multistage::python {

/// The model of a `multistage.Family`, which any thread may call or drop. Throws InputError if its
/// name or its parameters are not valid.
std::shared_ptr<const PluginModel> model_of(nanobind::handle family);

}  // namespace multistage::python
