#pragma once

#include <optional>
#include <span>
#include <string>

#include <multistage/core/count.hpp>
#include <multistage/core/random_stream.hpp>
#include <multistage/model/parameters.hpp>

namespace multistage {

/// Where observations can fall: the whole numbers, or the reals, from `lower` to `upper`.
struct Support {
  bool discrete = false;
  double lower = -infinity;
  double upper = infinity;

  bool operator==(const Support&) const = default;
};

struct Moments {
  double mean = 0;
  double variance = 0;
};

/// The values offset + span * integers, with the largest such span and offset in [0, span).
struct Lattice {
  double span = 0;
  double offset = 0;
};

/// A family of distributions for independent observations.
///
/// A density, a sampler and the support are enough for every policy; the framework computes
/// numerically whatever else is not overridden. Every member may be called from many threads at
/// once, and reports failure by throwing ModelError. Input and output spans have equal lengths.
class ObservationModel {
 public:
  virtual ~ObservationModel() = default;

  virtual std::string name() const = 0;
  virtual std::string description() const = 0;
  virtual const Schema& schema() const = 0;
  virtual Support support(const Parameters& parameters) const = 0;

  /// The log of the density or mass at each of `values`; -infinity where it is zero.
  virtual void log_density(const Parameters& parameters, std::span<const double> values,
                           std::span<double> out) const = 0;
  virtual void sample(const Parameters& parameters, RandomStream& random,
                      std::span<double> out) const = 0;

  /// log f(x; numerator) / f(x; denominator) at each of `values`, all inside the support.
  /// NaN where both densities are zero.
  virtual void log_ratio(const Parameters& numerator, const Parameters& denominator,
                         std::span<const double> values, std::span<double> out) const;

  /// Whether these two differ only in the natural parameter of a declared exponential family.
  virtual bool share_exponential_form(const Parameters& first, const Parameters& second) const;

  /// Whether `sum_log_density` and `sample_sums` are available.
  virtual bool has_sum_law() const { return false; }
  /// As `log_density`, for the sum of `size` observations.
  virtual void sum_log_density(const Parameters& parameters, Count size,
                               std::span<const double> sums, std::span<double> out) const;
  /// out[i] is the sum of sizes[i] new observations; sizes are positive whole numbers.
  virtual void sample_sums(const Parameters& parameters, std::span<const double> sizes,
                           RandomStream& random, std::span<double> out) const;

  /// Of log f(X; truth) / f(X; rival) under `truth`, where known in closed form.
  virtual std::optional<Moments> log_ratio_moments(const Parameters& truth,
                                                   const Parameters& rival) const;
  /// Of the same variable, where it is known to be lattice.
  virtual std::optional<Lattice> log_ratio_lattice(const Parameters& truth,
                                                   const Parameters& rival) const;

  /// What stands opposite `point`, beyond `null`, in a two-sided test. By default each parameter is
  /// as far from the null's on the other side.
  virtual std::optional<Parameters> mirror_image(const Parameters& /*null*/,
                                                 const Parameters& /*point*/) const {
    return std::nullopt;
  }
};

}  // namespace multistage
