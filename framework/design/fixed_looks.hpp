#pragma once

#include <optional>
#include <string>
#include <vector>

#include <multistage/design/design.hpp>

namespace multistage {

// Tests whose looks are fixed in advance. Each is for two hypotheses and the goal `decide`, and its
// policy is a FixedLooks. Each `design_` function throws InputError for an invalid problem, for an
// `objection`, and for targets that cannot be met.

/// A rule for the efficacy or the futility bounds.
struct Boundary {
  enum class Kind {
    optimal,
    none,
    obrien_fleming,
    pocock,
    obrien_fleming_spending,
    pocock_spending,
    hwang_shih_decani,
    power_spending
  };

  Kind kind = Kind::optimal;
  double parameter = 0;  ///< Gamma of Hwang, Shih and DeCani; or the power, rho.

  bool is_spending() const { return kind >= Kind::obrien_fleming_spending; }
};

/// The functions of a spending design, by which its bounds can be found again for other looks.
struct Spending {
  Boundary efficacy;
  Boundary futility{Boundary::Kind::none};
};

inline constexpr Count max_looks = 50;

struct GroupSequentialOptions {
  /// They have the best timing if the bounds are optimal, and otherwise equal steps.
  Count looks = 3;
  /// In place of `looks`: the share of the greatest size at each look, rising to 1.
  std::vector<double> shares;
  Boundary efficacy;
  /// By default optimal if `efficacy` is, and otherwise none.
  std::optional<Boundary> futility;
  // As in OptimalOptions.
  bool binding = true;
  std::vector<WeightedParameters> minimize_at;
  bool minimize_at_worst = false;
  std::optional<Count> max_total;
  Count multiple_of = 1;

  Count look_count() const { return shares.empty() ? looks : std::ssize(shares); }
  Boundary futility_bounds() const {
    return futility.value_or(
        efficacy.kind == Boundary::Kind::optimal ? efficacy : Boundary{Boundary::Kind::none});
  }
};

/// Simon's (1989) two stages of Bernoulli data, of which the first can stop only for futility.
struct SimonOptions {
  /// The least greatest size, and then the least expected size under the null; or else that alone.
  bool minimax = false;
  std::optional<Count> max_total;
};

/// The user's own plan. A stage stops if the number so far is at most `lower` or at least `upper`.
struct GivenOptions {
  enum class Scale { sum, mean, z, log_ratio };
  struct Stage {
    Count size = 0;
    std::optional<double> lower;
    std::optional<double> upper;
  };

  std::vector<Stage> stages;
  Scale scale = Scale::sum;
};

inline constexpr std::size_t max_given_stages = 1000;

// Why such a test has no meaning for this valid problem, with the remedy; nothing if it has one.
// Each throws InputError, with the option as its key, if the options are not valid.
std::optional<std::string> objection_to(const GroupSequentialOptions& options,
                                        const Problem& problem);
std::optional<std::string> objection_to(const SimonOptions& options, const Problem& problem);
std::optional<std::string> objection_to(const GivenOptions& options, const Problem& problem);

Design design_group_sequential(const Problem& problem, const GroupSequentialOptions& options,
                               const Questions& questions = {});
Design design_simon(const Problem& problem, const SimonOptions& options,
                    const Questions& questions = {});
Design design_given(const Problem& problem, const GivenOptions& options,
                    const Questions& questions = {});

}  // namespace multistage
