#pragma once

#include <map>
#include <string>
#include <vector>

#include <multistage/core/count.hpp>

namespace multistage {

/// A policy as plain, finite numbers, from which `restore_policy` rebuilds it with no redesign.
/// Kinds and field names are stored in users' plans: they never change their meaning.
struct PolicyRecord {
  std::string kind;
  std::map<std::string, std::vector<double>> fields;

  // Records come from files. Each of these throws InputError if the field is not as asked.
  const std::vector<double>& numbers(const std::string& field) const;
  const std::vector<double>& numbers(const std::string& field, std::size_t length) const;
  double number(const std::string& field) const;
  std::vector<Count> wholes(const std::string& field, Count least, Count most) const;
  Count whole(const std::string& field, Count least, Count most) const;
  /// Throws InputError, saying that `field` must be `expected`, unless `holds`.
  void require(bool holds, const std::string& field, const std::string& expected) const;

  bool operator==(const PolicyRecord&) const = default;
};

}  // namespace multistage
