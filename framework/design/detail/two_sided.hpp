#pragma once

#include <functional>

#include <multistage/design/design.hpp>

namespace multistage {

/// What `make` designs for the problem or, if that is two-sided, for its `both_sides`.
Design design_on_both_sides(const Problem& problem,
                            const std::function<Design(const Problem&)>& make);

}  // namespace multistage
