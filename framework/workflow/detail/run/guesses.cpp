#include <cmath>

#include <fmt/format.h>

#include <multistage/core/error.hpp>
#include <multistage/workflow/detail/run/guesses.hpp>
#include <multistage/workflow/detail/text/spelling.hpp>
#include <multistage/workflow/detail/text/text.hpp>

namespace multistage::workflow {

void RunningTotalsGuess::see(const Datum& datum, const RunningTest& test) {
  if (datum.kind != Datum::Kind::total) return;
  if (++rows_ == 1) first_planned_ = test.planned();
  could_be_totals_ =
      could_be_totals_ && datum.size > previous_.size &&
      possible_.is_possible_sum(datum.size - previous_.size, datum.sum - previous_.sum);
  const bool is_off_plan = datum.size != test.planned();
  rows_off_plan_ += is_off_plan ? 1 : 0;
  if (rows_ > 1 && is_off_plan && !suspect_) {
    const double total = previous_.size + test.planned();
    const double miss = std::abs(datum.size - total);
    const bool is_near =
        miss <= std::max(2.0, total / 10) && 2 * miss < std::abs(datum.size - test.planned());
    const bool is_planned_total =
        !test.has_stopped() && test.taken() == 0 && (miss == 0 || (!needs_exact_ && is_near));
    // Reports within a stage, such as daily ones, climb to its planned size or keep on climbing.
    constexpr Count long_climb = 4;
    const bool climbs =
        !needs_exact_ && (datum.size == first_planned_ || rows_off_plan_ >= long_climb);
    if (is_planned_total || climbs) suspect_ = datum;
  }
  previous_ = datum;
}

void RunningTotalsGuess::check(const std::string& place, const std::string& unit) const {
  if (!suspect_ || !could_be_totals_) return;
  throw InputError(
      fmt::format("{}{} {} has the size {}, which beside the plan looks like a total so far; if "
                  "sizes and sums are totals so far give {}, and if each is of one stage {}",
                  place, unit, suspect_->row, suspect_->size, spell_option("cumulative"),
                  spell_option("per_stage")));
}

void check_guessed_stage(const DataReader& data, const RunningTest& test, bool has_ended) {
  if (test.has_stopped() || test.taken() == 0 || data.has_totals()) return;
  const auto column = data.guessed_stage_column();
  // Labels such as T1 or II are more likely those of a disease, so their stages must fit better.
  const double share = data.stages_are_numbered() ? 0.4 : 0.25;
  const double excess = test.taken() - test.planned();
  if (!column || (has_ended ? std::abs(excess) : excess) <= std::max(2.0, share * test.planned()))
    return;
  throw InputError(fmt::format(
      "{}: by column {}, stage {} has {} where the plan asks for {}; if those are not the stages "
      "of the test give {}, and if they are {}",
      data.name(), quote(*column), test.stages_finished() + 1, counted(test.taken(), "observation"),
      test.planned(), spell_option("stage", "none"), spell_option("stage", *column)));
}

void check_rows_as_stages(const DataReader& data, const DataOptions& options, History& history) {
  if (!data.has_totals() || options.stage || history.departures == 0) return;
  const Stage& first = history.stages.front();
  const bool has_more_rows = history.departures > 1 || history.unused_observations > 0;
  if (!has_more_rows || first.size >= first.planned) return;
  history.warnings.push_back(
      "each row was taken as a stage; if rows are parts of stages, such as days, give " +
      spell_option("stage", "plan"));
}

void PoolingGuess::see(bool starts_stage) {
  for (std::size_t i = 0; i < changes_within_stage_.size(); ++i) {
    if (data_.groups()[i].has_changed && !starts_stage) changes_within_stage_[i] = true;
  }
}

void PoolingGuess::check(History& history) const {
  for (std::size_t i = 0; i < changes_within_stage_.size(); ++i) {
    const GroupColumn& group = data_.groups()[i];
    if (group.second.empty()) continue;
    const bool follows_plan =
        !changes_within_stage_[i] && history.departures == 0 && history.unused_observations == 0;
    if (group.kind == GroupColumn::Kind::group && follows_plan && group.first == "1" &&
        group.second == "2")
      continue;
    const std::string message = fmt::format(
        "column {} has several values, such as {} and {}, but the plan is for one sample; to "
        "choose one give {}, and to use them all {}",
        quote(group.heading), quote(group.first), quote(group.second),
        spell_option("where", group.heading + "=" + group.first),
        spell_option("pool", group.heading));
    if (group.kind != GroupColumn::Kind::lot || changes_within_stage_[i])
      throw InputError(data_.name() + ": " + message);
    history.warnings.insert(history.warnings.begin(), "the lots were pooled: " + message);
  }
}

}  // namespace multistage::workflow
