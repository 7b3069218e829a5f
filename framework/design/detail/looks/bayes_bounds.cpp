#include <algorithm>
#include <cmath>

#include <multistage/core/detail/vector_math.hpp>
#include <multistage/design/detail/looks/bayes_bounds.hpp>

namespace multistage {
namespace {

/// No bound lies where a hypothesis leads by more than the evidence needed and this.
constexpr double spare_evidence = 14;
/// Nor does a test get further from its mean than so many standard deviations, and cells.
constexpr double likely_sds = 9;
constexpr double spare_cells = 4;

}  // namespace

BayesBounds::BayesBounds(const Setting& setting, Timing timing, const ErrorPair& losses, bool whole)
    : setting_(setting),
      recursion_(setting.recursion),
      timing_(std::move(timing)),
      losses_(losses),
      whole_(whole && recursion_.axis().is_exact()),
      bounds_(timing_.size()),
      values_(timing_.size()) {
  throw_if_cancelled();
  if (recursion_.is_two_sided()) losses_[1] /= 2;
  for (std::size_t look = timing_.size(); look-- > 0;) {
    bounds_[look] = choose(look);
    fill_values(look);
  }
  for (std::size_t truth = 0; truth < recursion_.truths().size(); ++truth)
    risk_ += going_on(truth, 0, 0);
}

double BayesBounds::loss(std::size_t truth, std::size_t decision) const {
  if (truth == recursion_.null()) return decision == 0 ? 0 : losses_[0];
  const Problem& problem = setting_.walk.problem();
  return truth > 0 && truth < problem.hypotheses.size()
             ? losses_[1] * loss_share(problem, truth, decision)
             : 0;
}

double BayesBounds::going_on(std::size_t truth, std::size_t next, Count cell) {
  const Count size = timing_[next] - (next > 0 ? timing_[next - 1] : 0);
  const LookRecursion::Law& law = recursion_.law(truth, size);
  const Weights& later = values_[next][truth];
  const Count origin = cell + law.first;
  const Count from = std::clamp<Count>(later.first - origin, 0, law.size());
  const Count to = std::clamp<Count>(later.end() - origin, from, law.size());
  recursion_.add_work(300 + to - from);
  const double within = from < to ? dot(std::span(law.values).subspan(from, to - from),
                                        &later.values[origin + from - later.first])
                                  : 0;
  return recursion_.truths()[truth].paid * recursion_.costs().of(size) +
         law.before[from] * later.values.front() + within + law.from[to] * later.values.back();
}

double BayesBounds::excess(std::size_t truth, std::size_t look, Count cell, std::size_t decision) {
  if (decision == 0 && recursion_.ignores_futility(truth)) return 0;
  return loss(truth, decision) - going_on(truth, look + 1, cell);
}

double BayesBounds::total_excess(std::size_t look, Count cell, std::size_t decision) {
  const double position = recursion_.axis().position(cell, timing_[look]);
  const auto likelihood = [&](const LookRecursion::Truth& truth) {
    return truth.line.slope * position + truth.line.drift * timing_[look];
  };
  const auto& truths = recursion_.truths();
  double top = 0;
  for (const auto& truth : truths) top = std::max(top, likelihood(truth));
  double total = 0;
  for (std::size_t t = 0; t < truths.size(); ++t)
    total += std::exp(likelihood(truths[t]) - top) * excess(t, look, cell, decision);
  return total;
}

double BayesBounds::bound(std::size_t look, std::size_t decision, double start, double inner,
                          double outer) {
  const int side = outer > inner ? 1 : -1;
  const auto excess_at = [&](Count outwards) {
    return total_excess(look, side * outwards, decision);
  };
  const auto first = static_cast<Count>(std::floor(side * inner));
  const auto last = static_cast<Count>(std::ceil(side * outer));
  // The test goes on in the cell `in`, and stops in `out`.
  Count in = std::clamp(static_cast<Count>(std::floor(side * start)), first, last);
  Count out = in;
  double at_in = excess_at(in);
  double at_out = at_in;
  for (Count stride = 1; at_in <= 0 || at_out > 0; stride *= 2) {
    if (at_out > 0) {
      if (out == last) return side * (last + 0.5);
      std::tie(in, at_in) = std::pair(out, at_out);
      at_out = excess_at(out = std::min(last, out + stride));
    } else {
      if (in == first) return side * (first - 0.5);
      std::tie(out, at_out) = std::pair(in, at_in);
      at_in = excess_at(in = std::max(first, in - stride));
    }
  }
  while (out - in > 1) {
    const Count middle = in + (out - in) / 2;
    const double found = excess_at(middle);
    (found > 0 ? in : out) = middle;
    (found > 0 ? at_in : at_out) = found;
  }
  return side * (in + (whole_ ? 0.5 : at_in / (at_in - at_out)));
}

LookBounds BayesBounds::choose(std::size_t look) {
  const Axis& axis = recursion_.axis();
  const Count n = timing_[look];
  // Where rejecting for this side is as good as accepting the null.
  const auto crossing = [&](int side) {
    const Statistic::Line& line = recursion_.truths()[recursion_.hypothesis_on(side)].line;
    const double place =
        axis.place((std::log(losses_[0]) - std::log(losses_[1]) - line.drift * n) / line.slope, n);
    return whole_ ? std::floor(place) + 0.5 : place;
  };
  const double lead = evidence_needed(setting_.walk.problem()) + spare_evidence;
  const Interval open = setting_.walk.statistic().undecided(
      n, lead + std::abs(std::log(losses_[0]) - std::log(losses_[1])));
  const bool is_two_sided = recursion_.is_two_sided();
  double centre = axis.place(open.from, n);
  if (is_two_sided) centre = (crossing(-1) + crossing(1)) / 2;
  if (whole_) centre = std::floor(centre) + 0.5;

  LookBounds bounds;
  for (const int side : {1, -1}) {
    if (side < 0 && !is_two_sided) break;
    const auto outermost = [&](double a, double b) { return side * std::max(side * a, side * b); };
    const double even = outermost(crossing(side), centre);
    double efficacy = even;
    double futility = even;
    if (look + 1 < timing_.size()) {
      const double far = outermost(axis.place(side > 0 ? open.to : open.from, n), even + side);
      efficacy = outermost(bound(look, recursion_.hypothesis_on(side), even, centre, far), centre);
      futility = setting_.has_futility
                     ? outermost(bound(look, 0, even, even + side, centre), centre)
                     : centre;
      if (setting_.has_futility && side * futility >= side * efficacy) futility = efficacy = even;
    }
    const auto position = [&](double place) { return axis.step * place + axis.drift * n; };
    (side > 0 ? bounds.high : bounds.low) = position(efficacy);
    if (is_two_sided || futility != centre || futility == efficacy)
      (side > 0 ? bounds.null_to : bounds.null_from) = position(futility);
  }
  return bounds;
}

void BayesBounds::fill_values(std::size_t look) {
  const Axis& axis = recursion_.axis();
  const Count n = timing_[look];
  const LookBounds& bounds = bounds_[look];
  const auto place = [&](double position) { return axis.place(position, n); };
  const auto& truths = recursion_.truths();
  const double bottom = setting_.walk.statistic()
                            .undecided(n, evidence_needed(setting_.walk.problem()) + spare_evidence)
                            .from;
  Interval likely{infinity, -infinity};
  for (const auto& truth : truths) {
    const double reach = likely_sds * std::sqrt(truth.step.variance * n);
    likely = {std::min(likely.from, truth.step.mean * n - reach),
              std::max(likely.to, truth.step.mean * n + reach)};
  }
  const bool goes_on = !bounds.always_stops();
  const double low = place(bounds.low);
  const double high = place(bounds.high);
  for (std::size_t truth = 0; truth < truths.size(); ++truth) {
    const bool ignores = goes_on && recursion_.ignores_futility(truth);
    const double null_from = ignores ? low : place(bounds.null_from);
    const double null_to = ignores ? low : place(bounds.null_to);
    const bool is_open_below = ignores || bounds.null_to == -infinity;
    double from = recursion_.is_two_sided() ? low
                  : is_open_below           ? std::min(high, place(std::max(bottom, likely.from)))
                                            : null_to;
    double to = high;
    if (!axis.is_exact()) {
      from = std::clamp(from, place(likely.from), place(likely.to));
      to = std::clamp(to, from, place(likely.to));
    }
    Weights& values = values_[look].emplace_back();
    values.cover(static_cast<Count>(from - spare_cells), static_cast<Count>(to + spare_cells) + 1);
    const std::array losses{loss(truth, recursion_.hypothesis_on(-1)), loss(truth, 0),
                            loss(truth, recursion_.hypothesis_on(1))};
    for (Count cell = values.first; cell < values.end(); ++cell) {
      const std::array stopped{
          1 - recursion_.share_above(cell, low),
          recursion_.share_above(cell, null_from) - recursion_.share_above(cell, null_to),
          recursion_.share_above(cell, high)};
      const double rest = 1 - stopped[0] - stopped[1] - stopped[2];
      values[cell] = stopped[0] * losses[0] + stopped[1] * losses[1] + stopped[2] * losses[2];
      if (goes_on && rest != 0) values[cell] += rest * going_on(truth, look + 1, cell);
    }
    recursion_.add_work(1500 + 100 * values.size());
  }
}

}  // namespace multistage
