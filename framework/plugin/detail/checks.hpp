#pragma once

// The single checks behind `check_conformance`. Each throws ModelError on failure. Internal.

#include <vector>

#include <multistage/plugin/detail/cells.hpp>
#include <multistage/plugin/plugin_model.hpp>

namespace multistage::checks {

void density(const PluginModel& model, const Parameters& parameters);
void sampler(const PluginModel& model, const Parameters& parameters);
void sum_law(const PluginModel& model, const Parameters& parameters);

void exponential_form(const PluginModel& model, const Parameters& truth, const Parameters& rival);
void moments(const PluginModel& model, const Parameters& truth, const Parameters& rival);
void lattice(const PluginModel& model, const Parameters& truth, const Parameters& rival);

void repeatable(const PluginModel& model, const Parameters& first, const Parameters& second);
void thread_safe(const PluginModel& model, const Parameters& first, const Parameters& second);

/// A few thousand observations, the same each time.
std::vector<double> typical_values(const PluginModel& model, const Parameters& parameters);
double log_density_at(const PluginModel& model, const Parameters& parameters, double x);
Cells cells_of(const PluginModel& model, const Parameters& parameters);

/// Throws unless the two differ by at most `tolerance`. `what` is followed by "is FOUND".
void require_close(double found, double expected, double tolerance, const std::string& what);

}  // namespace multistage::checks
