#include <algorithm>
#include <cmath>

#include <multistage/design/detail/backward_induction/totals.hpp>

namespace multistage {

std::vector<Count> row_totals(const Limits& limits, Count last, const RowSpacing& rows) {
  // The rows are marks on a ruler, counted in units of multiple_of. Every stride between them is a
  // power of two marks, and so is the period, so that adding it to a row gives a row.
  const Count unit = limits.multiple_of;
  const double longest = static_cast<double>(rows.period.value_or(limits.largest())) / unit;
  const double mark = rows.period ? longest / std::exp2(std::ceil(std::log2(longest))) : 1;
  const Count origin = limits.first_stage.value_or(0);
  std::vector<Count> totals;
  for (Count marks = 0, total = origin; total < last;) {
    if (total >= limits.smallest() && (totals.empty() || total > totals.back()))
      totals.push_back(total);
    const double beyond = std::max(1.0, total / rows.typical);
    const double wanted = std::min(
        {rows.spacing * beyond * beyond / unit, (rows.typical + total) / 8 / unit, longest});
    const auto stride = Count{1} << std::max(0, std::ilogb(std::max(wanted, 1e-9) / mark));
    marks += stride - marks % stride;
    total = origin + unit * static_cast<Count>(marks * mark);
  }
  totals.push_back(last);
  return totals;
}

}  // namespace multistage
