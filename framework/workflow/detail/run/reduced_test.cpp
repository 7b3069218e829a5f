#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/format.h>

#include <multistage/core/error.hpp>
#include <multistage/workflow/detail/report/digits.hpp>
#include <multistage/workflow/detail/run/reduced_test.hpp>
#include <multistage/workflow/detail/text/spelling.hpp>
#include <multistage/workflow/detail/text/text.hpp>

namespace multistage::workflow {
namespace {

constexpr std::size_t values_in_batch = 4096;

Plan plan_of_score(Plan plan) {
  plan.problem = by_drift(std::move(plan.problem));
  return plan;
}

double null_place(const Arms& arms) { return arms.effect_scale().place_of(arms.null_effect()); }

}  // namespace

ReducedTest::ReducedTest(const Plan& plan, const DataOptions& options, RunningTotalsGuess& totals)
    : model_(*score_model(plan.problem)),
      of_score_(plan_of_score(plan)),
      test_(of_score_, options, &model_),
      totals_(totals) {}

double ReducedTest::size() const {
  return arms_[0].size + arms_[1].size + waiting_[0].size() + waiting_[1].size();
}

void ReducedTest::add(const Datum& datum) {
  // This lets the test go on from a stop for futility that does not bind.
  if (!std::exchange(has_data_, true)) test_.add({.kind = Datum::Kind::total, .size = 0});
  if (model_.arms().is_time_to_event()) {
    const bool is_censored = datum.size == 0;
    const double count = datum.value > 0 && is_censored ? std::round(datum.sum / datum.value)
                         : is_censored                  ? 1
                                                        : datum.size;
    subjects_.push_back({datum.value, !is_censored, datum.is_control, count});
    return;
  }
  const int arm = datum.is_control ? 1 : 0;
  sums_[arm] += datum.sum;
  if (datum.kind == Datum::Kind::observation) {
    waiting_[arm].push_back(datum.value);
    if (waiting_[arm].size() == values_in_batch) flush();
  } else if (datum.kind == Datum::Kind::repeated || datum.size == 1) {
    const double value = datum.kind == Datum::Kind::repeated ? datum.value : datum.sum;
    arms_[arm].add({datum.size, model_.family().summarise({&value, 1}).mean});
  } else if (datum.size > 0) {
    lacks_spread_ = lacks_spread_ || datum.squares < 0;
    arms_[arm].add({datum.size, datum.sum / datum.size, std::max(0.0, datum.squares)});
  }
}

void ReducedTest::flush() {
  for (const int arm : {0, 1}) {
    if (!waiting_[arm].empty()) arms_[arm].add(model_.family().summarise(waiting_[arm]));
    waiting_[arm].clear();
    // So counts have just the mean that the design gave them, and censored times are in it.
    if (arms_[arm].size > 0 && model_.family().is_sum() && !model_.family().is_normal())
      arms_[arm].mean = sums_[arm] / arms_[arm].size;
  }
}

std::string ReducedTest::fault() const {
  const Arms& arms = model_.arms();
  for (int arm = 0; arm < (arms.has_control() ? 2 : 1); ++arm) {
    if (arms_[arm].size > 0) continue;
    return fmt::format("has no {} in the {} arm, and each stage compares the two; {}",
                       sums_[arm] > 0 ? "failure" : "data", arm == 0 ? "treated" : "control",
                       sums_[arm] > 0
                           ? "wait for one"
                           : fmt::format("check {} and {}, or add its data to another stage",
                                         spell_option("control"), spell_option("stage")));
  }
  if (!arms.nuisance.unknown) return "";
  if (size() <= (arms.has_control() ? 2 : 1))
    return "has too few observations to estimate the standard deviation; add its data to another "
           "stage";
  const double level = std::max(std::abs(arms_[0].mean), std::abs(arms_[1].mean));
  if (!(std::sqrt((arms_[0].squares + arms_[1].squares) / size()) > 1e-14 * level))
    return "has no variance, so its t test is not defined; check the column, record more digits, "
           "or add its data to another stage";
  return "";
}

void ReducedTest::hand_over(double size, double score) {
  test_.add({.kind = Datum::Kind::total, .size = size, .sum = score});
  seen_ += size;
}

void ReducedTest::add_analysis(double observations, const EffectEstimate& estimate) {
  if (observations <= seen_) {
    throw InputError(
        fmt::format("has {} after {}, but an analysis is of all the data so far; give their total",
                    plain(observations, 15), plain(seen_, 15)));
  }
  if (!used_.stages.empty())
    throw InputError(
        "is an analysis, but an earlier stage gave its data; give every stage in one form");
  test_.add({.kind = Datum::Kind::total, .size = 0});
  if (test_.has_stopped()) return hand_over(observations - seen_, 0);
  used_.estimate = estimate;
  used_.observations = observations;
  hand_over(observations - seen_,
            model_.arms().sign() * estimate.z(null_place(model_.arms())) * std::sqrt(observations) -
                test_.evidence().sum());
}

void ReducedTest::close_look() {
  double events = 0;
  for (const Subject& subject : subjects_) events += subject.has_event ? subject.count : 0;
  const double null = model_.arms().null_effect();
  std::vector<Subject> subjects = std::exchange(subjects_, {});
  const LogRank statistic = log_rank(subjects, null);
  const std::string look = fmt::format("look {} ", test_.stages_finished() + 1);
  if (statistic.variance == 0 && !test_.has_stopped()) {
    throw InputError(
        fmt::format("{}has no event at which both arms were at risk, so there is no log-rank test; "
                    "check {} and {}, or wait for more",
                    look, spell_option("event"), spell_option("control")));
  }
  if (events <= seen_) {
    throw InputError(
        fmt::format("{}has {} after {}; give every subject at each look, as they then stood", look,
                    counted(events, "event"), plain(seen_, 15)));
  }
  if (!test_.has_stopped()) used_.subjects = std::move(subjects);
  // Peto's estimate has the log-rank z.
  add_analysis(events, {std::log(null) + statistic.excess / statistic.variance,
                        1 / std::sqrt(statistic.variance)});
}

ArmResult ReducedTest::result_of(const ArmData& data, double sum) const {
  const ExponentialFamily& family = model_.family();
  ArmResult result{.size = data.size,
                   .estimate = family.is_normal() ? data.mean : family.value_with(data.mean)};
  if (family.is_sum()) result.sum = sum;
  if (model_.arms().nuisance.unknown && data.size > 1)
    result.sd = std::sqrt(data.squares / (data.size - 1));
  return result;
}

void ReducedTest::close_stage() {
  if (!std::exchange(has_data_, false)) return;
  if (model_.arms().is_time_to_event()) return close_look();
  flush();
  // An exposure stands as the nearest number of observations.
  const double weight = std::max(1.0, std::round(size()));
  totals_.see({.kind = Datum::Kind::total,
               .size = size(),
               .sum = sums_[0] + sums_[1],
               .row = test_.stages_finished() + 1},
              test_);
  if (test_.has_stopped()) {
    hand_over(weight, 0);
  } else {
    std::string why_not = fault();
    if (used_.estimate)
      why_not = "gives its data, but an earlier one gave an analysis; give every stage in one form";
    if (!why_not.empty())
      throw InputError(fmt::format("stage {} {}", test_.stages_finished() + 1, why_not));
    const StageData& stage = used_.stages.emplace_back(StageData{arms_[0], arms_[1]});
    used_.observations += weight;
    all_.treated.add(stage.treated);
    all_.control.add(stage.control);
    auto& results = results_.emplace_back(1, result_of(arms_[0], sums_[0]));
    if (model_.arms().has_control()) results.push_back(result_of(arms_[1], sums_[1]));
    if (std::abs(stage.treated.size - model_.arms().treated_in(size())) > 1e-9)
      ++stages_off_allocation_;
    hand_over(weight, model_.z(stage) * std::sqrt(weight));
  }
  arms_ = {};
  sums_ = {};
}

void ReducedTest::end_stage() {
  close_stage();
  test_.end_stage();
}

/// The type I error does not rest on the planning values, but the power does, and a wild value
/// shows here.
void ReducedTest::warn_of_guesses(History& history) const {
  const Arms& arms = model_.arms();
  const ExponentialFamily& family = model_.family();
  constexpr double far = 4.5;  // Standard errors, which chance gives a few times in a million.
  if (family.is_normal() && !lacks_spread_ && all_.size() > 2) {
    const double planned = std::sqrt(family.at(arms.null[arms.compared]).variance);
    const double sd = std::sqrt((all_.treated.squares + all_.control.squares) /
                                (all_.size() - (arms.has_control() ? 2 : 1)));
    if (sd > planned * std::max(1.25, 1 + far / std::sqrt(2 * all_.size()))) {
      history.misfits.push_back(fmt::format(
          "the standard deviation is {}, where the plan has {}; check the unit, and for a wild "
          "value. If it is right, {}",
          plain(sd, 4), plain(planned, 4),
          arms.nuisance.unknown ? "the power is lower than planned"
                                : "the type I error does not hold, as it would with 'unknown'"));
    }
  }
  if (!arms.has_control() || family.is_normal()) return;
  const auto planned = family.at(arms.null.back());
  const double variance = family.variance_with(all_.control.mean);
  if (std::abs(all_.control.mean - planned.mean) >
      far * std::sqrt(std::max(planned.variance, variance) / all_.control.size)) {
    history.warnings.push_back(
        fmt::format("the control's {} is about {}, where the plan has {}; check the arms and the "
                    "codes. If they are right, the power is not as planned",
                    model_.schema()[arms.compared].name,
                    plain(family.value_with(all_.control.mean), 3), plain(arms.null.back())));
  }
}

void ReducedTest::check_standard_error(History& history) const {
  const EffectEstimate& estimate = *used_.estimate;
  if (estimate.is_planned) {
    history.notes.push_back(
        fmt::format("at the planning values, the last z stands for a {} of about {}",
                    effect_name(model_.arms()),
                    plain(model_.arms().effect_scale().value_at(estimate.place), 3)));
  }
  const double planned = std::abs(model_.effect_per_drift()) / std::sqrt(used_.observations);
  constexpr double far = 3;
  if (!used_.subjects.empty() ||
      std::abs(std::log(estimate.standard_error / planned)) < std::log(far))
    return;
  history.misfits.push_back(fmt::format(
      "the standard error is {}, where the plan expects about {}; check its unit{}",
      plain(estimate.standard_error, 3), plain(planned, 2),
      model_.arms().effect == Effect::ratio ? ", and that it is of the log of the ratio" : ""));
}

History ReducedTest::finish(LastStage last) {
  const Arms& arms = model_.arms();
  if (has_data_ && !arms.is_time_to_event()) {
    flush();
    if (!test_.has_stopped() && !is_finished(size(), test_.planned(), last) && !fault().empty()) {
      hand_over(std::floor(size()), 0);
      has_data_ = false;
    }
  }
  close_stage();
  History history = test_.finish(last);
  // Part of a stage's z does not tell where the whole will be.
  if (history.unfinished) history.chances.reset();
  for (Stage& stage : history.stages) {
    if (stage.number <= std::ssize(results_)) stage.arms = results_[stage.number - 1];
  }
  if (const auto& estimate = used_.estimate) {
    history.z = arms.sign() * (estimate->place - null_place(arms)) / estimate->standard_error + 0.0;
    check_standard_error(history);
  }
  if (!used_.stages.empty()) {
    const auto t = model_.test().t(all_);
    history.z = t ? arms.sign() * *t : model_.z(all_);
    warn_of_guesses(history);
  }
  if (stages_off_allocation_ > 0) {
    history.notes.push_back(
        fmt::format("the arms were not in the planned ratio in {}, which {}",
                    counted(stages_off_allocation_, "stage"),
                    model_.test().normality() == StageTest::Normality::nearly
                        ? "each z allows for; the error rates were computed for that ratio"
                        : "leaves the type I error as it is"));
  }
  if (history.inference)
    history.inference = on_effect(*history.inference, model_, used_, *of_score_.worst_error);
  return history;
}

}  // namespace multistage::workflow
