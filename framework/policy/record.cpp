#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include <multistage/core/error.hpp>
#include <multistage/policy/record.hpp>

namespace multistage {

void PolicyRecord::require(bool holds, const std::string& field,
                           const std::string& expected) const {
  if (holds) return;
  throw InputError(fmt::format("'{}' of the stored {} policy must be {}; use an unedited copy of "
                               "the plan, or design it again",
                               field, kind, expected),
                   field);
}

const std::vector<double>& PolicyRecord::numbers(const std::string& field) const {
  const auto found = fields.find(field);
  require(found != fields.end(), field, "present");
  const auto finite = [](double value) { return std::isfinite(value); };
  require(std::all_of(found->second.begin(), found->second.end(), finite), field, "finite");
  return found->second;
}

const std::vector<double>& PolicyRecord::numbers(const std::string& field,
                                                 std::size_t length) const {
  const auto& values = numbers(field);
  require(values.size() == length, field, fmt::format("of length {}", length));
  return values;
}

double PolicyRecord::number(const std::string& field) const { return numbers(field, 1).front(); }

std::vector<Count> PolicyRecord::wholes(const std::string& field, Count least, Count most) const {
  const auto& values = numbers(field);
  const auto fits = [&](double v) { return v >= least && v <= most && v == std::floor(v); };
  require(std::all_of(values.begin(), values.end(), fits), field,
          fmt::format("whole, from {} to {}", least, most));
  return {values.begin(), values.end()};
}

Count PolicyRecord::whole(const std::string& field, Count least, Count most) const {
  numbers(field, 1);
  return wholes(field, least, most).front();
}

}  // namespace multistage
