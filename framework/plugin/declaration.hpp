#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <multistage/model/parameters.hpp>
#include <multistage/sdk/plugin.h>

namespace multistage {

/// What a plugin says of itself. A table that it does not offer is null.
struct Declaration {
  std::string name;
  std::string description;
  Schema schema;
  const multistage_exponential_form* exponential_form = nullptr;
  const multistage_sum_law* sum_law = nullptr;
  const multistage_log_ratio_moments* log_ratio_moments = nullptr;
  const multistage_log_ratio_lattice* log_ratio_lattice = nullptr;

  /// The ids of the tables that are offered.
  std::vector<std::string> capabilities() const;
};

/// Throws InputError, in words that follow the file's name, unless `entry` keeps to the ABI.
Declaration read_declaration(const multistage_plugin& entry);

/// The part of that which is not functions, for a family that has no `multistage_plugin`.
Declaration read_declaration(const std::string& name, const std::string& description,
                             std::span<const multistage_parameter> parameters);

inline constexpr std::string_view family_name_rule =
    "a lower-case letter, then up to 63 lower-case letters, digits, '-' or '_'";

bool is_family_name(std::string_view name);

/// The two distributions that a schema offers as a first study.
struct ExamplePair {
  Parameters null;
  Parameters alternative;
};

ExamplePair example_pair(const Schema& schema);

}  // namespace multistage
