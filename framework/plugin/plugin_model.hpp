#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include <multistage/model/observation_model.hpp>
#include <multistage/plugin/declaration.hpp>

namespace multistage {

/// log f(x) = natural . statistic(x) - log_partition + log_base(x), at some values x.
struct ExponentialTerms {
  std::vector<double> natural;
  double log_partition = 0;
  std::vector<double> statistic;  ///< `natural.size()` numbers for each value.
  std::vector<double> log_base;
};

/// The three functions of a plugin, for a family that has state, as one in another language does.
/// They keep the contract of sdk/plugin.h, but what they throw reaches the caller as it is.
struct FamilyFunctions {
  std::function<Support(const Parameters&)> support;
  std::function<void(const Parameters&, std::span<const double>, std::span<double>)> log_density;
  std::function<void(const Parameters&, RandomStream&, std::span<double>)> sample;
};

/// A family behind the C ABI, or behind such functions. It is asked only about values in its
/// support, and whatever it returns that no distribution could becomes a ModelError.
class PluginModel final : public ObservationModel {
 public:
  /// `owner`, if any, keeps `entry` alive. Throws as `read_declaration` does.
  explicit PluginModel(const multistage_plugin& entry, std::shared_ptr<const void> owner = {});
  PluginModel(Declaration declaration, FamilyFunctions functions);

  std::string name() const override { return declaration_.name; }
  std::string description() const override { return declaration_.description; }
  const Schema& schema() const override { return declaration_.schema; }
  Support support(const Parameters& parameters) const override;
  void log_density(const Parameters& parameters, std::span<const double> values,
                   std::span<double> out) const override;
  void sample(const Parameters& parameters, RandomStream& random,
              std::span<double> out) const override;

  void log_ratio(const Parameters& numerator, const Parameters& denominator,
                 std::span<const double> values, std::span<double> out) const override;
  bool share_exponential_form(const Parameters& first, const Parameters& second) const override;

  bool has_sum_law() const override { return declaration_.sum_law != nullptr; }
  void sum_log_density(const Parameters& parameters, Count size, std::span<const double> sums,
                       std::span<double> out) const override;
  void sample_sums(const Parameters& parameters, std::span<const double> sizes,
                   RandomStream& random, std::span<double> out) const override;

  std::optional<Moments> log_ratio_moments(const Parameters& truth,
                                           const Parameters& rival) const override;
  std::optional<Lattice> log_ratio_lattice(const Parameters& truth,
                                           const Parameters& rival) const override;

  const Declaration& declaration() const { return declaration_; }

  /// Needs a declared exponential form, and `values` in the support.
  ExponentialTerms exponential_terms(const Parameters& parameters,
                                     std::span<const double> values) const;

 private:
  /// Calls one of the plugin's functions, all of which take the parameters first and an error last.
  template <class Function, class... Argument>
  void call(std::string_view what, Function function, const Parameters& parameters,
            Argument... arguments) const;
  [[noreturn]] void fail(const Parameters& parameters, std::string_view problem) const;
  void call_log_density(const Parameters& parameters, std::span<const double> values,
                        std::span<double> out) const;
  void subtract_densities(const Parameters& numerator, const Parameters& denominator,
                          std::span<const double> values, std::span<double> out) const;
  void check_log_densities(const Parameters& parameters, std::span<const double> values,
                           std::span<const double> log_densities) const;

  std::shared_ptr<const void> owner_;
  const multistage_plugin* entry_ = nullptr;
  FamilyFunctions functions_;  ///< If there is no entry.
  Declaration declaration_;
};

}  // namespace multistage
