#include <algorithm>

#include <boost/crc.hpp>
#include <fmt/format.h>

#include <multistage/core/error.hpp>
#include <multistage/workflow/detail/data/cells.hpp>
#include <multistage/workflow/detail/data/stage_labels.hpp>
#include <multistage/workflow/detail/text/number.hpp>
#include <multistage/workflow/detail/text/spelling.hpp>
#include <multistage/workflow/detail/text/text.hpp>

namespace multistage::workflow {
namespace {

/// ECMA's CRC of 64 bits. In a browser std::hash has 32, and two labels of a long file could share
/// them.
std::uint64_t hash_of(const std::string& label) {
  boost::crc_optimal<64, 0x42f0e1eba9ea3693, ~std::uint64_t{0}> crc;
  crc.process_bytes(label.data(), label.size());
  return crc.checksum();
}

}  // namespace

bool StageLabels::starts_stage(const std::string& cell, bool is_guess) {
  constexpr std::size_t max_remembered = 100'000;
  if (cell == label_) return false;
  const auto refuse = [&](const std::string& why) {
    throw InputError(why + (is_guess ? ". If these are not the stages of the test, give " +
                                           spell_option("stage", "none")
                                     : ""));
  };
  if (marks_missing(cell)) refuse("names no stage; fill it in, or remove the row");
  std::string pointed = cell;
  std::replace(pointed.begin(), pointed.end(), ',', '.');
  const auto number = parse_number(pointed);
  if (number ? number == number_ : fold(cell) == fold(label_)) return false;
  if (!label_.empty() && number.has_value() != number_.has_value()) {
    refuse(fmt::format("comes after stage {}; give every stage a number, or every stage a name",
                       quote(label_)));
  }
  const std::uint64_t hash = hash_of(fold(cell));
  if ((number && number_ && *number < *number_) || earlier_.contains(hash)) {
    refuse(fmt::format("comes after stage {}; sort the rows in the order they were taken",
                       quote(label_)));
  }
  if (earlier_.size() < max_remembered) earlier_.insert(hash);
  if (label_.empty()) are_numbered_ = number && (*number == 0 || *number == 1);
  label_ = cell;
  number_ = number;
  return true;
}

}  // namespace multistage::workflow
