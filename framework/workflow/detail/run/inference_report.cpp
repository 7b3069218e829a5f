#include <cmath>

#include <fmt/format.h>

#include <multistage/reduction/reduction.hpp>
#include <multistage/workflow/detail/data/possible.hpp>
#include <multistage/workflow/detail/report/digits.hpp>
#include <multistage/workflow/detail/report/wording.hpp>
#include <multistage/workflow/detail/run/inference_report.hpp>
#include <multistage/workflow/detail/values/distributions.hpp>

namespace multistage::workflow {
namespace {

Json inference_json(const Inference& inference) {
  const auto figure = [](const std::optional<double>& value) {
    return value ? finite_json(*value) : Json();
  };
  Json json;
  json["parameter"] = inference.parameter;
  json["p_value"] = inference.p_value.value;
  json["estimate"] = figure(inference.estimate);
  json["unbiased_estimate"] = figure(inference.unbiased_estimate);
  json["naive_estimate"] = figure(inference.naive_estimate);
  json["interval"] = inference.interval ? Json::array({finite_json(inference.interval->from),
                                                       finite_json(inference.interval->to)})
                                        : Json();
  json["confidence"] = inference.confidence;
  json["type_one_error"] = inference.type_one_error;
  json["method"] = name_of(inference.method);
  json["p_value_error_bound"] = inference.p_value.error;
  json["estimate_error_bound"] = finite_json(inference.error);
  json["notes"] = inference.notes;
  return json;
}

/// Unlike an unbiased estimate, these two keep their meaning when the rate is inverted.
std::string describe_as_mtbf(const Problem& problem, const Inference& inference) {
  if (is_reduced(problem) || !takes_mtbf(problem.model->schema()) || !inference.estimate ||
      !inference.interval || !PossibleData(problem).has_lifetimes())
    return "";
  const auto inverse = [&](double rate) {
    if (rate == 0) return std::string("infinity");
    return std::isinf(rate) ? "0"
                            : rounded_in_prose({1 / rate, inference.error / (rate * rate)}, 3);
  };
  return fmt::format(
      " As a mean time between failures, 1 / rate, the median-unbiased estimate is {}, and the "
      "interval is {} to {}.",
      inverse(*inference.estimate), inverse(inference.interval->to),
      inverse(inference.interval->from));
}

}  // namespace

Table inference_table(const Inference& inference) {
  // To a thousandth of the interval's width, and no finer than the figures are known.
  const auto [lower, upper] = inference.interval.value_or(Interval{});
  const double width = std::isfinite(upper - lower) ? upper - lower : 0;
  const double unit = std::max(width / 1000, inference.error);
  const auto shown = [&](double value) {
    if (!std::isfinite(value)) return std::string(value > 0 ? "infinity" : "-infinity");
    if (unit == 0) return plain(value, 4);
    const double digit = std::pow(10.0, std::floor(std::log10(unit)));
    return plain(std::round(value / digit) * digit + 0.0, 12);
  };
  Table table;
  const auto add = [&](const std::string& name, const std::string& text) {
    table.start_row();
    table.set("", "inference for " + inference.parameter, name);
    table.set("", "value", text);
  };
  table.label_columns = 2;
  add("p-value", rounded(inference.p_value, 4));
  for (const auto& [name, value] : {std::pair("median-unbiased estimate", inference.estimate),
                                    {"unbiased estimate", inference.unbiased_estimate},
                                    {"naive estimate", inference.naive_estimate}}) {
    if (value) add(name, shown(*value));
  }
  if (inference.interval)
    add(plain(100 * inference.confidence, 12) + "% confidence interval",
        shown(lower) + " to " + shown(upper));
  return table;
}

std::vector<std::string> describe_inference(const Plan& plan, const History& history) {
  const auto& hypotheses = plan.problem.hypotheses;
  if (history.chances && history.observations > 0) {
    return {fmt::format(
        "From here, the chance of rejecting {0} in the end is {1} under {0} (the conditional "
        "error), and {2} under {3} (the conditional power).{4}",
        hypotheses[0].name, rounded(history.chances->error, 4), rounded(history.chances->power, 4),
        hypotheses[1].name,
        is_reduced(plan.problem)
            ? " They are for the planning values, and take each z to be normal."
            : "")};
  }
  if (!history.why_no_inference.empty())
    return {fmt::format("There is no p-value, estimate or interval, since {}.",
                        history.why_no_inference)};
  if (!history.inference) return {};
  std::string text = fmt::format(
      "The p-value is {} against {}, and the test's type I error is {}. All but the naive estimate "
      "allow for the stopping rule{}.",
      plan.problem.sides == 2 ? "two-sided" : "one-sided", hypotheses[0].name,
      plain(history.inference->type_one_error, 4),
      history.departures > 0 ? ", and for the stages that were off plan" : "");
  text += describe_as_mtbf(plan.problem, *history.inference);
  for (const std::string& note : history.inference->notes) text += " " + as_sentence(note);
  return {text};
}

void put_inference(Json& json, const History& history) {
  for (const auto& [name, figure] : {std::pair("conditional_error", &ConditionalChances::error),
                                     {"conditional_power", &ConditionalChances::power}}) {
    const auto& chances = history.chances;
    json[name] = chances ? Json((*chances.*figure).value) : Json();
    json[std::string(name) + "_error_bound"] = chances ? Json((*chances.*figure).error) : Json();
  }
  json["inference"] = history.inference ? inference_json(*history.inference) : Json();
  json["no_inference"] = history.why_no_inference.empty() ? Json() : Json(history.why_no_inference);
}

}  // namespace multistage::workflow
