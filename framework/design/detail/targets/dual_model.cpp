#include <algorithm>
#include <numeric>
#include <utility>

#include <multistage/core/count.hpp>
#include <multistage/design/detail/targets/dual_model.hpp>

namespace multistage {
namespace {

using TableauRow = std::vector<double>;

/// Maximises the last of x >= 0, subject to row . x <= row.back() for each row, where no
/// row.back() is negative and the region is bounded. The simplex method, with Bland's rule.
TableauRow maximise_last(std::vector<TableauRow> rows) {
  constexpr double tiny = 1e-11;
  const std::size_t columns = rows[0].size() - 1;
  const std::size_t constraints = rows.size();
  std::vector<std::size_t> variables(columns + constraints);  // Of each column, then of each row.
  std::iota(variables.begin(), variables.end(), 0);
  rows.emplace_back(columns + 1)[columns - 1] = -1;
  for (std::size_t pivots = 0; pivots < 20 * constraints; ++pivots) {
    std::size_t column = columns;
    for (std::size_t j = 0; j < columns; ++j) {
      if (rows.back()[j] < -tiny && (column == columns || variables[j] < variables[column]))
        column = j;
    }
    if (column == columns) break;
    const auto room = [&](const TableauRow& row) {
      return row[column] > tiny ? row.back() / row[column] : infinity;
    };
    const auto leaving = std::ranges::min_element(rows, {}, room);
    if (room(*leaving) == infinity) break;
    const double pivot = std::exchange((*leaving)[column], 1);
    for (double& value : *leaving) value /= pivot;
    for (TableauRow& row : rows) {
      if (&row == &*leaving) continue;
      const double factor = std::exchange(row[column], 0);
      for (std::size_t j = 0; j <= columns; ++j) row[j] -= factor * (*leaving)[j];
    }
    std::swap(variables[column], variables[columns + (leaving - rows.begin())]);
  }
  TableauRow solution(columns);
  for (std::size_t i = 0; i < constraints; ++i) {
    if (variables[columns + i] < columns) solution[variables[columns + i]] = rows[i].back();
  }
  return solution;
}

}  // namespace

double DualModel::Plane::at(std::span<const double> losses) const {
  return std::inner_product(slopes.begin(), slopes.end(), losses.begin(), cost);
}

void DualModel::add(double cost, std::vector<double> excess_errors) {
  planes_.push_back({cost, std::move(excess_errors)});
}

double DualModel::at(std::span<const double> losses) const {
  double lowest = infinity;
  for (const Plane& plane : planes_) lowest = std::min(lowest, plane.at(losses));
  return lowest;
}

std::vector<double> DualModel::peak(std::span<const double> centre, double factor) const {
  // The unknowns are how far each loss lies across its range, and the rise above the lowest corner.
  const std::size_t count = centre.size();
  const double width = factor - 1 / factor;
  std::vector<double> losses;
  for (const double loss : centre) losses.push_back(loss / factor);
  const double base = at(losses);
  const double unit = planes_.back().cost;
  std::vector<TableauRow> rows;
  for (const Plane& plane : planes_) {
    TableauRow& row = rows.emplace_back();
    for (std::size_t i = 0; i < count; ++i)
      row.push_back(-plane.slopes[i] * centre[i] * width / unit);
    row.insert(row.end(), {1, (plane.at(losses) - base) / unit});
  }
  for (std::size_t i = 0; i < count; ++i) {
    TableauRow& row = rows.emplace_back(count + 2);
    row[i] = row.back() = 1;
  }
  const TableauRow across = maximise_last(std::move(rows));
  for (std::size_t i = 0; i < count; ++i)
    losses[i] += std::clamp(across[i], 0.0, 1.0) * centre[i] * width;
  return losses;
}

}  // namespace multistage
