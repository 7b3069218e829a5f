#pragma once

#include <multistage/design/solver.hpp>

namespace multistage {

/// For each hypothesis, a change in the log of its loss.
struct Rises {
  std::vector<double> first;  ///< After the first stage.
  std::vector<double> later;
};

/// The test with the edges at which it stops moved as `rises` would move them. Its sizes stay.
std::shared_ptr<const TestPolicy> with_moved_edges(const Judge& judge, const TablePolicy& test,
                                                   const Rises& rises);

}  // namespace multistage
