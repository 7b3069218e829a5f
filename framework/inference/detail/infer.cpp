#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include <multistage/asymptotic/normal.hpp>
#include <multistage/core/error.hpp>
#include <multistage/design/detail/looks/root.hpp>
#include <multistage/inference/detail/infer.hpp>
#include <multistage/inference/detail/parameter_line.hpp>
#include <multistage/inference/detail/test_as_run.hpp>

namespace multistage {
namespace {

/// In multiplications: a few seconds.
constexpr double work_for_inference = 3e10;
/// For tails that the usual cutoff would lose.
constexpr double least_cutoff = 1e-60;

/// That of a function which falls with a slope near -1; infinite if there is none in the range.
Estimate root_of(const std::function<Estimate(double)>& function, double guess, Interval range) {
  double place = guess;
  Estimate last{NAN};
  double slope = -1;
  bool has_crossed = false;
  const auto value_at = [&](double x) {
    const Estimate found = function(x);
    if ((found.value - last.value) * (x - place) < 0)
      slope = (found.value - last.value) / (x - place);
    has_crossed = has_crossed || found.value * last.value < 0;
    place = x;
    last = found;
    return found.value;
  };
  constexpr double close = 1e-4;
  falling_root(value_at, guess, range, -1, close);
  if (std::abs(last.value) > 100 * close)
    return has_crossed ? Estimate{place, close} : Estimate{std::copysign(infinity, last.value)};
  // The function is nearly straight, so one more secant step gives many digits.
  const double step = -last.value / slope;
  return {place + step, std::abs(last.error / slope) + std::abs(step) / 100};
}

class Inferrer {
 public:
  Inferrer(Monitor& monitor, const Evidence& evidence, std::size_t parameter, double confidence)
      : monitor_(monitor),
        evidence_(evidence),
        line_(monitor.walk(), parameter),
        rejects_(monitor.action().decision != 0),
        // Futility that does not bind is left out of the upper tail, which then holds whether or
        // not it is obeyed. In the lower tail it is the other way round.
        upper_(monitor, monitor.way_on().has_value(), work_),
        lower_(monitor, monitor.way_on() || !monitor.has_overruled_futility(), work_),
        result_{.parameter = line_.name(),
                .confidence = confidence,
                .method = upper_.resolution().is_exact ? Method::exact : Method::grid} {}

  /// Returns whether it agrees with the decision.
  bool find_p_value(std::optional<double> planned_error) {
    const Monitor::Setting& setting = monitor_.setting();
    const Parameters& null = setting.problem.hypotheses[0].parameters;
    TestAsRun test = upper_;
    Estimate& p = result_.p_value = test.tail(null, 1, Order::by_extremity);
    const auto unseen = [&] { return unseen_in_cutoffs * test.resolution().cutoff; };
    if (p.value < 1e3 * unseen()) {
      test.set_cutoff(least_cutoff);
      p = test.tail(null, 1, Order::by_extremity);
    }
    p = {std::max(p.value, unseen()), p.error + unseen()};

    double& level = result_.type_one_error =
        planned_error && monitor_.has_planned_start() && setting.binding
            ? *planned_error
            : TestAsRun(monitor_, false, work_).type_one_error();
    // It was held to that, on finer grids or with a margin.
    if (setting.control && !monitor_.has_planned_start())
      level = std::min(level, setting.control->level);
    if (rejects_ == (p.value <= level)) return true;
    const bool is_unheld = std::ranges::any_of(monitor_.departures(), [](const auto& departure) {
      return !departure.adaptation && departure.actual.end.stages > 1;
    });
    if (is_unheld) return false;
    // The rejections have no more mass than the level, and a larger p-value is always valid.
    const double agreeing = rejects_ ? level : level * (1 + 1e-9);
    const double moved = std::abs(agreeing - p.value);
    if (moved > p.error + 1e-8 * level)
      result_.notes.push_back(fmt::format(
          "the p-value is put at the test's type I error, so that it agrees with the decision; the "
          "stage-wise order alone gives {:.4g}",
          p.value));
    p = {agreeing, p.error + moved};
    return true;
  }

  void find_estimates() {
    if (!line_.is_monotone()) {
      result_.notes.push_back(fmt::format(
          "there is no estimate or interval, since the likelihood ratio on which the test stops "
          "does not keep rising with {}",
          line_.name()));
      return;
    }
    const double mean = evidence_.position() / evidence_.exposure();
    const double naive = line_.place_of_mean(mean);
    const bool is_linear = line_.is_sufficient() && line_.is_linear();
    if (line_.is_sufficient())
      result_.naive_estimate =
          is_linear && std::isfinite(naive) ? line_.value_of_mean(mean) : line_.value_at(naive);
    // +1 if no data could have given a higher position, and -1 if none a lower.
    const int extreme = std::isfinite(naive) ? 0 : line_.direction() * (naive > 0 ? 1 : -1);
    start_ = extreme == 0 ? naive : place_near_end(mean, extreme);
    unit_ = line_.direction() * line_.standard_error(start_, evidence_.exposure());

    const double tail = (1 - result_.confidence) / 2;
    const double z = asymptotic::upper_normal_quantile(tail);
    const double median = extreme < 0 ? -infinity : solve(1, 0.5, 0);
    const double from = std::isfinite(median) ? median : 0;
    const double low = extreme < 0 ? -infinity : solve(1, tail, from - z);
    const double high = extreme > 0 ? infinity : solve(-1, tail, from + z);
    result_.estimate = value_at(median);
    const auto [least, greatest] = std::minmax({value_at(low), value_at(high)});
    result_.interval = {least, greatest};
    qualify(extreme != 0);
    find_unbiased(is_linear, extreme != 0);
  }

  Inference& result() { return result_; }

 private:
  void qualify(bool is_extreme) {
    auto& notes = result_.notes;
    if (!line_.is_sufficient())
      notes.push_back(
          "there is no naive estimate, since the test keeps only a likelihood ratio, which does "
          "not tell all that the data say of " +
          line_.name());
    if (!std::isfinite(*result_.estimate)) {
      result_.estimate.reset();
      notes.emplace_back(
          "there is no median-unbiased estimate, since the outcome is at an end of the test's "
          "range");
    }
    const auto [lower, upper] = *result_.interval;
    const auto naive = result_.naive_estimate;
    const bool reaches_end =
        !is_extreme && (lower == line_.value_at(-infinity) || upper == line_.value_at(infinity));
    if (naive && (*naive < lower || *naive > upper || reaches_end))
      notes.emplace_back(
          "the stages disagree, or the early ones could not have stopped the test, so the "
          "stage-wise order puts the estimate or the interval far from the naive estimate");
  }

  /// Where the search starts for data at an end of their range: half a count inside.
  double place_near_end(double mean, int extreme) const {
    const auto& lattice = monitor_.walk().lattice();
    if (!lattice) return line_.place_of(rejects_ ? 1 : 0);
    const double place =
        line_.place_of_mean(mean - extreme * lattice->step / 2 / evidence_.exposure());
    return std::isfinite(place) ? place : line_.place_of(0);
  }

  /// The searches are in standard errors from the start, in the direction of the position.
  double value_at(double errors) const { return line_.value_at(start_ + unit_ * errors); }

  /// Where a tail has this mass; infinite if it never does. If it may not be monotone, the place
  /// is the outermost.
  double solve(int side, double mass, double guess) {
    TestAsRun test = side > 0 ? upper_ : lower_;
    if (mass < 1e-6) test.set_cutoff(1e-8 * mass);
    const auto miss = [&](double errors) {
      const Estimate tail = test.tail(line_.at(start_ + unit_ * errors), side, Order::by_direction);
      const auto z_of = [](double chance) {
        return asymptotic::upper_normal_quantile(std::clamp(chance, 1e-300, 1 - 1e-15));
      };
      return Estimate{side * (z_of(tail.value) - z_of(mass)),
                      z_of(tail.value) - z_of(tail.value + tail.error)};
    };
    constexpr double far = 60;
    const double work_before = work_.left;
    Estimate root = root_of(miss, guess, {-far, far});

    // Sizes that depend on the data can bend a tail. That shows in small tests, which are quick.
    constexpr double quick = 5e6;
    constexpr double stride = 0.2;
    constexpr int probes = 15;
    const bool may_bend = mass != 0.5 && work_before - work_.left < quick &&
                          test.resolution().is_exact && monitor_.last_stage(true).end.stages > 1;
    for (int i = probes; may_bend && std::isfinite(root.value) && i > 0; --i) {
      const double probe = root.value - side * stride * i;
      if (side * miss(probe).value >= 0) continue;
      root = root_of(miss, probe, side > 0 ? Interval{-far, probe} : Interval{probe, far});
      break;
    }
    if (std::isfinite(root.value))
      result_.error = std::max(result_.error,
                               std::abs(value_at(root.value + root.error) - value_at(root.value)));
    return root.value;
  }

  void find_unbiased(bool is_linear, bool is_extreme) {
    const auto is_late = [](const auto& departure) { return departure.actual.end.stages > 1; };
    const auto explain = [&](const std::string& why) {
      result_.notes.push_back("there is no unbiased estimate, since " + why);
    };
    if (!is_linear)
      return explain(fmt::format("{} is not the mean of a sufficient statistic", line_.name()));
    if (std::ranges::any_of(monitor_.departures(), is_late))
      return explain("it is not known how the test would have gone on other paths");
    if (is_extreme || monitor_.last_stage(true).end.stages == 1) {
      result_.unbiased_estimate = result_.naive_estimate;
      return;
    }
    try {
      auto step = lower_.first_step_given_end(line_.at(start_), evidence_.position());
      if (!step) {
        lower_.set_cutoff(least_cutoff);
        step = lower_.first_step_given_end(line_.at(start_), evidence_.position());
      }
      if (!step) return explain("the stages disagree too much for it to be computed");
      result_.unbiased_estimate = line_.value_of_mean(step->value);
      result_.error = std::max(
          result_.error,
          std::abs(line_.value_of_mean(step->value + step->error) - *result_.unbiased_estimate));
    } catch (const TooMuchWork& error) {
      explain(error.what());
    }
  }

  Monitor& monitor_;
  const Evidence& evidence_;
  ParameterLine line_;
  bool rejects_;
  WorkAllowed work_{work_for_inference};
  TestAsRun upper_;
  TestAsRun lower_;
  Inference result_;
  double start_ = 0;
  double unit_ = 1;
};

}  // namespace

std::variant<Inference, std::string> infer(Monitor& monitor, const Evidence& evidence,
                                           double confidence, std::optional<double> planned_error,
                                           bool is_two_sided) {
  const Problem& problem = monitor.setting().problem;
  if (problem.goal != Goal::decide) return "the test can stop in only one way";
  if (problem.hypotheses.size() != (is_two_sided ? 3U : 2U))
    return "there are more than two hypotheses";
  const auto parameter = ParameterLine::index_in(problem);
  if (!parameter) return "the hypotheses do not differ in just one real parameter";
  if (!Statistic(problem).exists()) return "no one number sums up the data";
  if (!monitor.why_lost().empty()) return monitor.why_lost();
  try {
    Inferrer inferrer(monitor, evidence, *parameter, confidence);
    if (!inferrer.find_p_value(planned_error))
      return "the decision did not allow for the stages that were off plan, and a p-value that "
             "does would contradict it";
    try {
      inferrer.find_estimates();
    } catch (const std::runtime_error&) {
      inferrer.result().notes.emplace_back(
          "there is no estimate or interval, since the model cannot be computed so far from the "
          "hypotheses");
    } catch (const TooMuchWork& error) {
      inferrer.result().notes.push_back(
          fmt::format("there is no estimate or interval, since {}", error.what()));
    }
    return std::move(inferrer.result());
  } catch (const TooMuchWork& error) {
    return error.what();
  }
}

}  // namespace multistage
