#include <algorithm>
#include <cmath>
#include <functional>

#include <fmt/format.h>

#include <multistage/core/error.hpp>
#include <multistage/model/problem.hpp>
#include <multistage/plugin/conformance.hpp>
#include <multistage/plugin/detail/checks.hpp>

namespace multistage {
namespace {

/// Another value of the domain. Examples tend to be 0 or 1, which hide a forgotten term or factor.
double vary(const ParameterSpec& spec, double value) {
  if (spec.kind == ParameterSpec::Kind::integer) {
    return value + 1 < spec.upper ? value + 1 : value - 1 > spec.lower ? value - 1 : value;
  }
  const double step = value == 0 ? 0.23 : 0.23 * std::abs(value);
  return value + std::min(step, 0.23 * (spec.upper - value));
}

std::vector<Parameters> distributions_to_try(const PluginModel& model) {
  const auto [null, alternative] = example_pair(model.schema());
  Parameters varied = alternative;
  for (std::size_t i = 0; i < model.schema().size(); ++i) {
    const ParameterSpec& spec = model.schema()[i];
    if (spec.kind == ParameterSpec::Kind::probabilities) {
      std::rotate(varied.begin() + i, varied.begin() + i + 1, varied.end());
    } else {
      varied[i] = vary(spec, varied[i]);
    }
  }
  try {
    model.support(varied);
  } catch (const ModelError&) {
    // The family ties its parameters together in a way that a schema cannot state.
    return {null, alternative};
  }
  return {null, alternative, varied};
}

void attempt(Check& check, const std::string& subject, const std::function<void()>& trial) {
  if (!check.passed) return;
  try {
    trial();
  } catch (const std::runtime_error& error) {
    const std::string cause = error.what();
    check.passed = false;
    check.failure = cause.find(subject) == std::string::npos ? subject + ": " + cause : cause;
  }
}

Check check_examples(const std::shared_ptr<const PluginModel>& model) {
  Check check{"examples", "the two examples make a study"};
  attempt(check, "", [&] {
    const auto [null, alternative] = example_pair(model->schema());
    validate({model, {{"H0", null, 0.5, 1000}, {"H1", alternative, 0.5, 1000}}, {1, 5}});
  });
  return check;
}

}  // namespace

std::vector<Check> check_conformance(const std::shared_ptr<const PluginModel>& model,
                                     const std::vector<Parameters>& distributions) {
  for (const Parameters& parameters : distributions) {
    check_parameters(model->schema(), parameters, "distribution");
  }
  const auto name_of = [&](const Parameters& p) { return describe(model->schema(), p); };
  std::vector<Check> results;
  const auto each = [&](Check check, auto trial) {
    for (const Parameters& parameters : distributions) {
      attempt(check, name_of(parameters), [&] { trial(*model, parameters); });
    }
    results.push_back(std::move(check));
  };
  const auto each_pair = [&](Check check, auto trial) {
    for (const Parameters& truth : distributions) {
      for (const Parameters& rival : distributions) {
        if (&truth == &rival) continue;
        attempt(check, name_of(truth) + " against " + name_of(rival), [&] {
          const bool comparable = model->support(truth) == model->support(rival);
          trial(*model, truth, comparable ? rival : truth);
        });
      }
    }
    results.push_back(std::move(check));
  };

  const Declaration& offers = model->declaration();
  each({"density", "the density sums to one"}, checks::density);
  each({"sampler", "the sampler fits the density"}, checks::sampler);
  if (offers.exponential_form != nullptr) {
    each_pair({"exponential-form", "the exponential form gives the density"},
              checks::exponential_form);
  }
  if (offers.sum_law != nullptr) {
    each({"sum-law", "the law of the sum is that of added observations"}, checks::sum_law);
  }
  if (offers.log_ratio_moments != nullptr) {
    each_pair({"log-ratio-moments", "the moments match those integrated from the density"},
              checks::moments);
  }
  if (offers.log_ratio_lattice != nullptr) {
    each_pair({"log-ratio-lattice", "the log ratio lies on the lattice, and on none coarser"},
              checks::lattice);
  }
  each_pair({"repeatable", "the same call gives the same result"}, checks::repeatable);
  each_pair({"thread-safe", "calls from several threads do not disturb each other"},
            checks::thread_safe);
  return results;
}

std::vector<Check> check_conformance(const std::shared_ptr<const PluginModel>& model) {
  std::vector<Check> results = check_conformance(model, distributions_to_try(*model));
  results.push_back(check_examples(model));
  return results;
}

}  // namespace multistage
