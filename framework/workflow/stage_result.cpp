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

/// `whole` is the text that `text` is one arm of.
StageResult parse_one_result(std::string_view text, std::string_view whole) {
  const auto refuse = [&] {
    throw InputError(fmt::format(
        "{} is {}, but must be SIZE:SUM, such as 38:2; or n=38,sum=2; or "
        "n=25,mean=0.4; or counts=3:10:4. For two arms give TREATED/CONTROL, such as 14:9/14:3; or "
        "n=120,estimate=3.1,se=1.8; or n=120,z=1.7; or events=100,hazard_ratio=0.7,se=0.2",
        spell_option("result"), quote(whole)));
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
    std::string key = fold(item.substr(0, sign));
    if (key == "events") key = "n";
    if (key == "hazard_ratio" || key == "hr") key = "estimate";
    const std::vector<double> numbers = numbers_between_colons(item.substr(sign + 1));
    if (numbers.empty() || (numbers.size() > 1 && key != "counts") ||
        !fields.emplace(key, numbers).second)
      refuse();
  }
  const auto sd =
      fields.contains("sd") ? std::optional(fields.extract("sd").mapped()[0]) : std::nullopt;
  for (const auto& field : fields) keys += field.first + ' ';
  if (keys == "n sum ") return {.size = fields["n"][0], .sum = fields["sum"][0], .sd = sd};
  if (keys == "mean n ") return {.size = fields["n"][0], .mean = fields["mean"][0], .sd = sd};
  if (keys == "n z " && text == whole) return {.size = fields["n"][0], .z = fields["z"][0]};
  if (keys == "estimate n se " && text == whole)
    return {.size = fields["n"][0],
            .estimate = fields["estimate"][0],
            .standard_error = fields["se"][0]};
  const std::vector<double>& counts = fields["counts"];
  const double total = std::accumulate(counts.begin(), counts.end(), 0.0);
  if (keys != "counts " && keys != "counts n ") refuse();
  if (keys == "counts n " && fields["n"][0] != total)
    throw InputError(fmt::format("{} is {}, but its counts add up to {}; correct them, or n",
                                 spell_option("result"), quote(text), total));
  return {.counts = counts};
}

}  // namespace

StageResult parse_stage_result(std::string_view text, const FrontEnd& front_end) {
  const FrontEndScope scope(front_end);
  const std::size_t slash = text.find('/');
  StageResult result = parse_one_result(text.substr(0, slash), text);
  if (slash != std::string_view::npos)
    result.control =
        std::make_shared<const StageResult>(parse_one_result(text.substr(slash + 1), text));
  return result;
}

}  // namespace multistage::workflow
