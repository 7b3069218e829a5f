#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include <multistage/core/context.hpp>
#include <multistage/core/error.hpp>
#include <multistage/design/detail/looks/verification.hpp>
#include <multistage/design/fixed_looks.hpp>

namespace multistage {
namespace {

/// The search's work grows as about the third power of the size.
constexpr Count max_simon_size = 1000;

/// The binomial laws of every size, for one chance of a response.
class BinomialTails {
 public:
  explicit BinomialTails(double chance) : chance_(chance) {}

  /// The chance of more than `responses` in `size`.
  double above(Count size, Count responses) {
    if (responses < 0 || responses >= size) return responses < 0 ? 1 : 0;
    while (std::ssize(tails_) <= size) {
      const std::vector<double>& last = tails_.back();
      std::vector<double> next(last.size() + 1);
      for (std::size_t r = 0; r < next.size(); ++r)
        next[r] =
            chance_ * (r > 0 ? last[r - 1] : 1) + (1 - chance_) * (r < last.size() ? last[r] : 0);
      tails_.push_back(std::move(next));
    }
    return tails_[size][responses];
  }

  double at(Count size, Count responses) {
    return above(size, responses - 1) - above(size, responses);
  }

 private:
  double chance_;
  std::vector<std::vector<double>> tails_{{}};
};

/// It stops with at most `first_bound` responses in `first`, and rejects with over `bound` in
/// `total`.
struct TwoStages {
  Count first = 0;
  Count first_bound = 0;
  Count total = 0;
  Count bound = 0;
  double null_size = infinity;
};

/// Tries every design that could beat the best so far.
class SimonSearch {
 public:
  SimonSearch(double null, double second, const ErrorPair& targets)
      : laws_{BinomialTails(null), BinomialTails(second)}, targets_(targets) {}

  /// No test of fewer observations meets the targets, even by tossing a coin (Neyman and Pearson).
  Count least_total() {
    for (Count total = 2, bound = 0; total <= max_simon_size; ++total) {
      while (laws_[0].above(total, bound) > targets_[0]) ++bound;
      const double toss =
          std::min(1.0, (targets_[0] - laws_[0].above(total, bound)) / laws_[0].at(total, bound));
      if (laws_[1].above(total, bound) + toss * laws_[1].at(total, bound) >= 1 - targets_[1])
        return total;
    }
    return max_simon_size + 1;
  }

  /// Among the designs with a total in this range, lowers `best` to the least expected size under
  /// the null.
  void improve(TwoStages& best, Count least, Count most) {
    for (Count first = 1; first < std::min<double>(most, best.null_size); ++first) {
      throw_if_cancelled();
      Count first_bound = -1;
      while (laws_[1].above(first, first_bound + 1) >= 1 - targets_[1]) ++first_bound;
      for (; first_bound >= 0; --first_bound) {
        TwoStages design{first, first_bound, std::max(least, first + 1), first_bound};
        const double going_on = laws_[0].above(first, first_bound);
        const auto null_size = [&] { return first + going_on * (design.total - first); };
        if (null_size() >= best.null_size) break;
        for (place_bound(design); design.total <= most && null_size() < best.null_size;) {
          if (rejects(0, design, design.bound) <= targets_[0]) {
            design.null_size = null_size();
            best = design;
            break;
          }
          ++design.total;
          if (has_power(design, design.bound + 1)) ++design.bound;
        }
      }
    }
  }

 private:
  double rejects(std::size_t hypothesis, const TwoStages& design, Count bound) {
    BinomialTails& law = laws_[hypothesis];
    double chance = law.above(design.first, bound);
    for (Count x = design.first_bound + 1; x <= std::min(bound, design.first); ++x)
      chance += law.at(design.first, x) * law.above(design.total - design.first, bound - x);
    return chance;
  }

  bool has_power(const TwoStages& design, Count bound) {
    return rejects(1, design, bound) >= 1 - targets_[1];
  }

  /// The greatest bound that has the power.
  void place_bound(TwoStages& design) {
    for (Count too_high = design.total; too_high - design.bound > 1;) {
      const Count middle = (design.bound + too_high) / 2;
      (has_power(design, middle) ? design.bound : too_high) = middle;
    }
  }

  std::array<BinomialTails, 2> laws_;
  ErrorPair targets_;
};

double chance_of(const Problem& problem, std::size_t hypothesis, double value) {
  double log_mass = 0;
  problem.model->log_density(problem.hypotheses[hypothesis].parameters, {&value, 1},
                             {&log_mass, 1});
  return std::exp(log_mass);
}

}  // namespace

std::optional<std::string> objection_to(const SimonOptions& options, const Problem& problem) {
  Limits{.max_total = options.max_total}.validate();
  if (problem.goal != Goal::decide || problem.hypotheses.size() != 2 || problem.sides != 1 ||
      problem.model->support(problem.hypotheses[0].parameters) != Support{true, 0, 1})
    return "Simon's designs are one-sided tests of two hypotheses on data that are 0 or 1; use "
           "{name: group-sequential, looks: 2} or 'optimal'";
  if (problem.has_error_targets()) return std::nullopt;
  return "Simon's designs are for a type I error and a power; give each hypothesis an 'error', or "
         "this policy 'errors_of'";
}

Design design_simon(const Problem& problem, const SimonOptions& options,
                    const Questions& questions) {
  validate(problem);
  if (const auto why_not = objection_to(options, problem)) throw InputError(*why_not);
  // A response is the value that speaks for the second hypothesis.
  const double response = chance_of(problem, 1, 1) > chance_of(problem, 0, 1) ? 1 : 0;
  SimonSearch search(chance_of(problem, 0, response), chance_of(problem, 1, response),
                     error_targets(problem));
  const Count least = search.least_total();
  TwoStages best;
  for (Count total = least; best.total == 0; ++total) {
    if (total > max_simon_size)
      throw InputError(
          fmt::format("Simon's design would have over {} observations, the limit; use {{name: "
                      "group-sequential, looks: 2}}",
                      max_simon_size));
    search.improve(best, total, total);
  }
  if (best.total > options.max_total.value_or(best.total))
    throw InputError(
        fmt::format("Simon's designs need {} observations or more, but max_total is {}; raise it, "
                    "or loosen the targets",
                    best.total, *options.max_total));
  if (!options.minimax)
    search.improve(best, best.total + 1, options.max_total.value_or(largest_stage));

  CandidateEvaluator evaluator(problem);
  const Statistic::Line line = *evaluator.walk()->statistic().on_sum();
  const auto just_above = [&](Count responses, Count size) {
    return line.slope * (response == 1 ? responses + 0.5 : size - responses - 0.5) +
           line.drift * size;
  };
  const double critical = just_above(best.bound, best.total);
  Candidate test = assess_looks(evaluator,
                                {{best.first, best.total},
                                 {{.null_to = just_above(best.first_bound, best.first)},
                                  {.null_to = critical, .high = critical}}},
                                questions);
  return {problem, std::move(test.policy), std::move(test.performance)};
}

}  // namespace multistage
