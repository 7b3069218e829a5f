#include <algorithm>
#include <bit>
#include <map>

#include <boost/crc.hpp>
#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <multistage/core/error.hpp>
#include <multistage/workflow/detail/plan/format.hpp>

namespace multistage::workflow {
namespace {

void add_text(boost::crc_32_type& crc, const std::string& text) {
  crc.process_bytes(text.c_str(), text.size() + 1);
}

void add(boost::crc_32_type& crc, const Json& json) {
  if (json.is_number()) {
    const auto bits = std::bit_cast<std::uint64_t>(json.get<double>() + 0.0);  // -0 as 0
    for (int shift = 0; shift < 64; shift += 8) crc.process_byte(bits >> shift);
  } else if (json.is_boolean()) {
    add_text(crc, json.dump());
  } else if (json.is_string()) {
    add_text(crc, json.get<std::string>());
  } else if (json.is_array()) {
    for (const Json& item : json) add(crc, item);
  } else if (json.is_object()) {
    std::map<std::string, const Json*> sorted;
    for (const auto& [key, value] : json.items()) sorted[key] = &value;
    for (const auto& [key, value] : sorted) {
      add_text(crc, key);
      add(crc, *value);
    }
  }
}

}  // namespace

void check_plan_size(std::string_view text, std::string_view remedy) {
  const std::size_t values =
      std::ranges::count_if(text, [](char c) { return c == ',' || c == '[' || c == '{'; });
  if (text.size() <= max_plan_bytes && values <= max_plan_values) return;
  throw InputError(fmt::format("the plan has {} values in {} MiB, but the limits are {} and {}; {}",
                               values, text.size() >> 20, max_plan_values, max_plan_bytes >> 20,
                               remedy));
}

std::string plan_checksum(const Json& plan) {
  boost::crc_32_type crc;
  add(crc, plan.at("problem"));
  add(crc, plan.at("policy"));
  return fmt::format("{:08x}", crc.checksum());
}

}  // namespace multistage::workflow
