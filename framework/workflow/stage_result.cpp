#include <map>
#include <numeric>

#include <fmt/format.h>

#include <multistage/core/error.hpp>
#include <multistage/workflow/detail/text/number.hpp>
#include <multistage/workflow/detail/text/spelling.hpp>
#include <multistage/workflow/detail/text/text.hpp>
#include <multistage/workflow/next.hpp>

namespace multistage::workflow {
namespace {

/// Empty unless all are numbers.
std::vector<double> numbers_between_colons(std::string_view text) {
  std::vector<double> numbers;
  for (std::size_t start = 0; start <= text.size();) {
    const std::size_t end = std::min(text.find(':', start), text.size());
    const auto number = parse_number(text.substr(start, end - start));
    if (!number) return {};
    numbers.push_back(*number);
    start = end + 1;
  }
  return numbers;
}

}  // namespace

StageResult parse_stage_result(std::string_view text, const FrontEnd& front_end) {
  const FrontEndScope scope(front_end);
  const auto refuse = [&] {
    throw InputError(
        fmt::format("{} is {}, but must be SIZE:SUM, such as 38:2; or n=38,sum=2; or "
                    "n=25,mean=0.4; or counts=3:10:4",
                    spell_option("result"), quote(text)));
  };
  if (text.find('=') == std::string_view::npos) {
    const std::vector<double> pair = numbers_between_colons(text);
    if (pair.size() != 2) refuse();
    return {pair[0], pair[1]};
  }
  std::map<std::string, std::vector<double>> fields;
  std::string keys;
  for (const std::string& item : list_items(text)) {
    const std::size_t sign = item.find('=');
    const std::string key = fold(item.substr(0, sign));
    const std::vector<double> numbers = numbers_between_colons(item.substr(sign + 1));
    if (numbers.empty() || (numbers.size() > 1 && key != "counts") ||
        !fields.emplace(key, numbers).second)
      refuse();
  }
  // A plan takes the spread as known, and has no use for that of the sample.
  fields.erase("sd");
  for (const auto& field : fields) keys += field.first + ' ';
  if (keys == "n sum ") return {fields["n"][0], fields["sum"][0]};
  if (keys == "mean n ") return {.size = fields["n"][0], .mean = fields["mean"][0]};
  const std::vector<double>& counts = fields["counts"];
  const double total = std::accumulate(counts.begin(), counts.end(), 0.0);
  if (keys != "counts " && keys != "counts n ") refuse();
  if (keys == "counts n " && fields["n"][0] != total)
    throw InputError(fmt::format("{} is {}, but its counts add up to {}; correct them, or n",
                                 spell_option("result"), quote(text), total));
  return {.counts = counts};
}

}  // namespace multistage::workflow
