#pragma once

#include <memory>
#include <string>

#include <multistage/reduction/detail/exponential_family.hpp>
#include <multistage/reduction/detail/z_law.hpp>

namespace multistage {

/// The test that gives a stage its z. Immutable, and asked from many threads at once.
class StageTest {
 public:
  /// How near its z is to being normal with variance 1.
  enum class Normality {
    always,  ///< Under the planning values of the other parameters.
    under_null,
    nearly,      ///< So the type I error depends on the control's value.
    asymptotic,  ///< And nothing more exact is known.
  };

  virtual ~StageTest() = default;

  /// In words: "t test".
  virtual std::string name() const = 0;
  virtual Normality normality() const = 0;
  /// The fewest observations with which a stage has a z of any use.
  virtual double least_size() const { return 1; }

  /// Against this effect; it rises with the treated arm's parameter. Each arm must have data.
  virtual double z(const StageData& data, double effect) const = 0;
  /// The usual statistic against the null, if that is not its z: Student's t.
  virtual std::optional<double> t(const StageData& /*data*/) const { return std::nullopt; }
  /// The mean of z against the null in a large stage, over the square root of its size.
  virtual double drift(const Parameters& truth) const = 0;
  /// Of z against the null.
  virtual ZLaw law(const Parameters& truth, double size) const = 0;
};

/// The exact test for a normal or a gamma statistic, and otherwise the score test. Both arguments
/// must outlive it. Throws InputError if a parameter is unknown that may not be.
std::unique_ptr<StageTest> choose_stage_test(const Arms& arms, const ExponentialFamily& family);

}  // namespace multistage
