#include "random_studies.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace multistage::bench {
namespace {

/// The parameter in which the hypotheses differ.
struct Varied {
  std::string name;
  double value = 0;
  /// The change in it that moves the data by about one standard deviation.
  std::function<double(double)> unit;
  double highest = HUGE_VAL;
  std::string others;
};

}  // namespace

std::string RandomStudy::text(const std::string& policy) const {
  std::vector<std::string> hypotheses;
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    hypotheses.push_back(penalties.empty()
                             ? fmt::format("{}, error: {}", parameters[i], errors[i])
                             : fmt::format("{}, penalty: {}", parameters[i], penalties[i]));
  }
  std::string options;
  if (policy == "optimal") {
    for (const auto& [key, value] : limits) options += fmt::format(", {}: {}", key, value);
    if (!minimize_at.empty()) options += ", minimize_at: " + minimize_at;
  }
  return fmt::format(
      "{{model: {}, hypotheses: [{{{}}}], costs: {{observation: 1, stage: {}}}, "
      "policies: [{{name: {}{}}}]}}",
      family, fmt::join(hypotheses, "}, {"), stage_cost, policy, options);
}

std::vector<std::string> RandomStudy::fixed_looks() const {
  if (parameters.size() != 2) return {};
  const long looks = limits.contains("max_stages") ? limits.at("max_stages") : 3;
  const std::string name = fmt::format("group-sequential, looks: {}", looks);
  std::vector<std::string> policies{name +
                                    (minimize_at.empty() ? "" : ", minimize_at: " + minimize_at)};
  if (!penalties.empty()) return policies;
  static constexpr std::array bounds{
      "pocock", "obrien-fleming", "obrien-fleming-spending, futility: pocock-spending",
      "pocock-spending, futility: obrien-fleming-spending, binding: false"};
  policies.push_back(name + ", efficacy: " + bounds[(looks + limits.size()) % bounds.size()]);
  if (family == "bernoulli") policies.emplace_back("simon");
  return policies;
}

double RandomStudies::between(double low, double high) {
  return low + (high - low) * std::ldexp(random_() >> 11, -53);
}

double RandomStudies::log_between(double low, double high) {
  return std::exp(between(std::log(low), std::log(high)));
}

std::string RandomStudies::with_nuisance() {
  struct Family {
    const char* model;
    const char* parameter;
    const char* more;
  };
  const auto family = one_of<Family>({{"bernoulli", "p", ""},
                                      {"bernoulli", "p", ""},
                                      {"{family: normal, sd: 1}", "mean", "unknown: [sd], "},
                                      {"{family: normal, sd: 1}", "mean", ""},
                                      {"poisson", "rate", ""},
                                      {"exponential", "rate", ""},
                                      {"{family: negative-binomial, successes: 3}", "p", ""},
                                      {"time-to-event", "hazard_ratio", ""}});
  const std::string name = family.parameter;
  const double control = name == "p"      ? between(0.05, 0.8)
                         : name == "rate" ? log_between(0.1, 5)
                                          : 1;
  const double change = log_between(least_effect_ * 2, 1) * one_of({-1, 1});
  const double moved = name == "mean" ? control + change
                       : name == "p"  ? 1 / (1 + (1 / control - 1) * std::exp(-1.5 * change))
                                      : control * std::exp(change);
  const bool has_margin = happens(0.25);
  std::string more = family.more;
  if (name != "hazard_ratio") more += fmt::format("control: {{{}: {:.4g}}}, ", name, control);
  if (happens(0.3)) more += fmt::format("allocation: {}, ", one_of({0.5, 1.5, 2.0}));
  if (!has_margin && happens(0.25)) more += "sides: 2, ";
  const double alpha = one_of({0.01, 0.025, 0.05, 0.1});
  const double beta = one_of({0.1, 0.2});
  const char* const policy =
      one_of({"fixed", "optimal, max_stages: 2", "optimal, max_stages: 2", "optimal, max_stages: 4",
              "optimal", "group-sequential, looks: 3", "group-sequential, looks: 2, binding: false",
              "group-sequential, looks: 4, efficacy: obrien-fleming-spending"});
  return fmt::format(
      "{{model: {0}, {1}hypotheses: [{{{2}: {3:.4g}, error: {4}}}, {{{2}: {5:.4g}, error: {6}}}], "
      "policies: [{{name: {7}}}]}}",
      family.model, more, name, has_margin ? moved : control, alpha, has_margin ? control : moved,
      beta, policy);
}

double RandomStudies::rate() { return happens(0.5) ? log_between(0.001, 0.2) : between(0.1, 0.99); }

void RandomStudies::categorical(RandomStudy& study, double effect) {
  const int count = one_of({3, 4, 5});
  std::vector<double> weights(count);
  for (double& weight : weights) weight = between(1, 4);
  for (const double shift : {0.0, effect}) {
    double total = 0;
    for (int i = 0; i < count; ++i) {
      total += weights[i] *= std::exp(shift * between(0.8, 1.2) * (3.0 * i / (count - 1) - 1.5));
    }
    std::vector<double> chances;
    double left = 1e4;
    for (int i = 0; i < count; ++i) {
      const double share = i + 1 < count ? std::round(1e4 * weights[i] / total) : left;
      left -= share;
      chances.push_back(share / 1e4);
    }
    study.parameters.push_back(fmt::format("probabilities: [{}]", fmt::join(chances, ", ")));
  }
}

RandomStudy RandomStudies::hypotheses() {
  // The families that most studies use have more turns.
  static constexpr std::array families{"bernoulli",         "normal",   "poisson",   "exponential",
                                       "bernoulli",         "binomial", "gamma",     "geometric",
                                       "negative-binomial", "normal",   "bernoulli", "categorical",
                                       "laplace",           "cauchy",   "bernoulli", "normal"};
  RandomStudy study{.family = families[turn_++ % families.size()]};
  const std::string& family = study.family;
  const bool exponential = family != "categorical" && family != "laplace" && family != "cauchy";
  const int count = exponential ? one_of({2, 2, 2, 2, 2, 2, 2, 3, 3, 4}) : 2;
  for (int i = 0; i < count; ++i) {
    study.errors.push_back(i == 0 ? one_of({0.01, 0.025, 0.05, 0.1}) : one_of({0.05, 0.1, 0.2}));
  }
  const double effect = log_between(least_effect_, 1);
  if (family == "categorical") {
    categorical(study, effect);
    return study;
  }

  const double several = family == "binomial" || family == "negative-binomial" || family == "gamma"
                             ? one_of({2, 3, 5, 10})
                             : 1;
  Varied varied;
  if (family == "bernoulli" || family == "binomial") {
    varied = {"p", rate(), [=](double p) { return std::sqrt(p * (1 - p) / several); }, 0.99};
    if (several > 1) varied.others = fmt::format(", trials: {}", several);
  } else if (family == "geometric" || family == "negative-binomial") {
    varied = {"p", rate(), [=](double p) { return p * std::sqrt((1 - p) / several); }, 0.99};
    if (several > 1) varied.others = fmt::format(", successes: {}", several);
  } else if (family == "poisson") {
    varied = {"rate", log_between(0.001, 20), [](double mean) { return std::sqrt(mean); }};
  } else if (family == "exponential" || family == "gamma") {
    varied = {"rate", log_between(0.001, 5), [=](double r) { return r / std::sqrt(several); }};
    if (several > 1) varied.others = fmt::format(", shape: {}", several);
  } else if (family == "normal" && happens(0.2)) {
    varied = {"sd", log_between(0.1, 10), [](double sd) { return sd / std::sqrt(2); }};
    varied.others = ", mean: 0";
  } else {
    const double scale = one_of({0.5, 1.0, 2.0, 10.0});
    varied = {exponential ? "mean" : "location", 0, [=](double /*at*/) { return scale; }};
    varied.others = fmt::format(", {}: {}", exponential ? "sd" : "scale", scale);
  }

  // Hypotheses that would climb past the highest rate are laid out downwards.
  std::vector<double> values;
  for (const double direction : {1, -1}) {
    values = {varied.value};
    while (std::ssize(values) < count && values.back() <= varied.highest) {
      const double last = values.back();
      const double next = last + direction * effect * between(0.8, 1.2) * varied.unit(last);
      values.push_back(direction > 0 ? next : std::max(next, last / 2));
    }
    if (values.back() <= varied.highest) break;
  }
  const auto describe = [&](double value) {
    return fmt::format("{}: {:.4g}{}", varied.name, value, varied.others);
  };
  for (const double value : values) study.parameters.push_back(describe(value));
  if (exponential) study.midpoint = describe((values[0] + values[1]) / 2);
  return study;
}

RandomStudy RandomStudies::complete(RandomStudy study, long single_stage) {
  const auto share = [&](double low, double high) {
    return std::lround(std::ceil(single_stage * between(low, high)));
  };
  if (happens(1.0 / 3)) {
    for (const double error : study.errors) {
      study.penalties.push_back(std::round(single_stage * log_between(0.3, 10) / error));
    }
  }
  if (happens(0.7)) study.stage_cost = std::ceil(single_stage * log_between(0.002, 0.3));

  auto& limits = study.limits;
  const long unit = happens(0.25) ? std::min(one_of({2L, 5L, 10L, 50L}), share(0.1, 0.2)) : 1;
  const auto in_units = [&](long size) { return (size + unit - 1) / unit * unit; };
  if (unit > 1) limits["multiple_of"] = unit;
  const long stages = happens(0.6) ? one_of({2, 2, 2, 3, 3, 3, 4, 5, 8}) : 0;
  if (stages > 0) limits["max_stages"] = stages;
  if (happens(0.3)) limits["max_total"] = in_units(share(1.1, 2));
  const long least = happens(0.2) ? share(0.05, 0.25) : 1;
  if (least > 1) limits["min_stage_size"] = least;
  const long greatest =
      in_units(std::max(share(0.3, 1), stages > 0 ? share(1.2, 1.8) / stages + 1 : 0));
  if (happens(0.2)) limits["max_stage_size"] = greatest;
  if (happens(0.1)) limits["first_stage"] = std::min(greatest, in_units(share(0.25, 0.6)));

  const double place = between(0, 1);
  if (place < 0.2) {
    study.minimize_at = fmt::format("[{{{}}}]", study.parameters[0]);
  } else if (place < 0.27) {
    study.minimize_at = fmt::format("[{{{}}}]", study.parameters[1]);
  } else if (place < 0.35 && !study.midpoint.empty()) {
    study.minimize_at = fmt::format("[{{{}}}]", study.midpoint);
  } else if (place < 0.4 && !study.midpoint.empty()) {
    study.minimize_at = "worst";
  }
  return study;
}

}  // namespace multistage::bench
