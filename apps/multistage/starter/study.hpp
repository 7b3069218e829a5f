#pragma once

#include <string>

#include <multistage/model/parameters.hpp>

namespace multistage::app {

/// A commented study of the two examples in a family's schema, with every policy.
std::string starter_study(const std::string& family, const std::string& description,
                          const Schema& schema);

/// The same study as JSON.
std::string starter_study_json(const std::string& family, const Schema& schema);

}  // namespace multistage::app
