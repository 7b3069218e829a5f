#pragma once

#include <cmath>
#include <map>
#include <unordered_map>
#include <vector>

#include <multistage/model/detail/lattice_law.hpp>
#include <multistage/model/detail/quadrature.hpp>
#include <multistage/reduction/detail/score_model.hpp>

namespace multistage {

/// The exact outcomes of a stage in which each arm gives a count. One thread at a time.
class CountOutcomes {
 public:
  /// The outcomes of one stage under one truth.
  class Stage {
   public:
    /// Each likely pair of counts, by its z.
    std::vector<Atom> atoms() const;
    /// The chance that z is at least this. For each count of the controls z is monotone in that of
    /// the treated, so only the outcomes along the critical value are looked at.
    double tail(double z) const;

   private:
    friend class CountOutcomes;
    double z_at(Weights& row, Count treated, Count controls) const {
      const bool is_known =
          treated >= row.first && treated < row.end() && !std::isnan(row[treated]);
      return is_known ? row[treated] : find_z(row, treated, controls);
    }
    double find_z(Weights& row, Count treated, Count controls) const;

    CountOutcomes* owner_ = nullptr;
    double cutoff_ = 0;
    StageData sizes_;
    int direction_ =
        1;  ///< The treated arm's counts are multiplied by this, so that z rises with them.
    Weights treated_;
    std::vector<double> treated_from_;  ///< The mass from each of its values on.
    Weights controls_;
    std::vector<Weights*> rows_;  ///< For each of those, the z that are known; NaN for the rest.
  };

  /// The problem's family must have counts.
  explicit CountOutcomes(const Problem& problem);

  /// The standard deviations of the two arms' counts, the lesser first.
  Interval spreads(const Parameters& truth, Count size) const;
  /// Outcomes lighter than `cutoff` are left out. It lasts until the next call.
  Stage stage(const Parameters& truth, Count size, double cutoff);

  /// How many z have been computed.
  double tests() const { return tests_; }

 private:
  Weights law_of(const Parameters& arm, Count size, double cutoff);

  const ScoreModel& model_;
  Walk walk_;                                   ///< Of one arm.
  std::map<Parameters, LatticeLaw> convolved_;  ///< If the family has no law of the sum.
  std::map<Count, std::unordered_map<Count, Weights>>
      known_z_;  ///< By the size and the controls' count.
  std::size_t rows_known_ = 0;
  double tests_ = 0;
};

}  // namespace multistage
