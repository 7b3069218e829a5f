#include <utility>

#include <fmt/format.h>

#include <multistage/core/error.hpp>
#include <multistage/workflow/detail/data/datum.hpp>
#include <multistage/workflow/detail/text/spelling.hpp>

namespace multistage::workflow {

void RunningTotals::take_difference(Datum& datum, const PossibleData& possible) {
  const auto refuse = [](double now, double before) {
    throw InputError(
        fmt::format("has {} after {}, which no total so far can; correct it, or leave out {}", now,
                    before, spell_option("cumulative")));
  };
  if (datum.kind == Datum::Kind::repeated) {
    const auto category = static_cast<std::size_t>(datum.value);
    if (times_.size() <= category) times_.resize(category + 1);
    if (datum.size < times_[category]) refuse(datum.size, times_[category]);
    datum.size -= std::exchange(times_[category], datum.size);
    datum.sum = datum.size * datum.value;
    return;
  }
  const bool is_total = datum.kind == Datum::Kind::total;
  if (is_total && datum.size < size_) refuse(datum.size, size_);
  if (datum.squares >= 0 && datum.size > size_) {
    const double added = datum.size - size_;
    const double gap = size_ > 0 ? (datum.sum - sum_) / added - sum_ / size_ : 0;
    const double before = std::exchange(squares_, datum.squares);
    datum.squares -= before + gap * gap * size_ * added / datum.size;
    if (datum.squares < 0 && added > 1)
      throw InputError(
          "has a standard deviation that no further data could have led to; give the means and "
          "standard deviations with more digits, or those of each stage");
    datum.squares = added > 1 ? datum.squares : 0;
  }
  if (is_total) datum.size -= std::exchange(size_, datum.size);
  if (!possible.is_possible_sum(datum.size, datum.sum - sum_)) refuse(datum.sum, sum_);
  datum.sum -= std::exchange(sum_, datum.sum);
  datum.value = datum.sum;
}

}  // namespace multistage::workflow
