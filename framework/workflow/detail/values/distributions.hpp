#pragma once

#include <multistage/model/problem.hpp>
#include <multistage/plugin/registry.hpp>
#include <multistage/workflow/detail/values/value.hpp>

namespace multistage::workflow {

/// For each parameter of a family, the values that a map may leave out; empty where there are none.
using Defaults = std::vector<std::vector<double>>;

/// A family, or `time_to_event`. Throws as Registry::find does.
std::shared_ptr<const ObservationModel> find_model(const Registry& families, std::string_view name);
bool names_time_to_event(std::string_view name);

/// In the order of Effect.
const std::vector<std::string>& effect_names();

/// A family whose one parameter is a rate also takes its inverse, the mean time between failures.
bool takes_mtbf(const Schema& schema);

/// The keys of a map that describes a distribution: the family's parameters, then `others`.
std::vector<std::string> parameter_keys(const Schema& schema,
                                        const std::vector<std::string>& others);

/// The values of one parameter, checked against its domain.
std::vector<double> read_parameter(const ParameterSpec& spec, const Value& value);

/// The distribution in `fields`, which are those of `map`.
Parameters read_parameters(const Schema& schema, const Value& map, const Fields& fields,
                           const Defaults& defaults);

/// The parameters in which all the hypotheses agree.
Defaults shared_parameters(const Problem& problem);

/// A list of distributions, as in `evaluate_at`; with `weighted`, as in `minimize_at`.
std::vector<WeightedParameters> read_distributions(const Value& list, const Problem& problem,
                                                   bool weighted);

}  // namespace multistage::workflow
