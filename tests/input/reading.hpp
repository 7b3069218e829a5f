#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <multistage/workflow/detail/data/data_reader.hpp>

#include "support/models.hpp"
#include "support/says.hpp"

namespace multistage::testing {

inline Problem problem_of(const char* model, const Parameters& first, const Parameters& second) {
  return {.model = family(model), .hypotheses = {{"a", first, 0.5}, {"b", second, 0.5}}};
}
inline Problem trials() { return problem_of("bernoulli", {0.4}, {0.6}); }
inline Problem counts() { return problem_of("poisson", {2}, {3}); }
inline Problem lengths() { return problem_of("normal", {74, 1}, {75, 1}); }
inline Problem lifetimes() { return problem_of("exponential", {0.01}, {0.02}); }

struct Reading {
  /// "|1 0 |1": a bar where the file starts a stage; "5:2" for a size and a sum.
  std::string data;
  std::string remarks;
};

inline Reading read(const Problem& problem, const std::string& bytes,
                    const workflow::DataOptions& options = {}) {
  workflow::DataReader reader(workflow::Source(bytes, "d.csv"), options, problem);
  std::vector<std::string> data;
  for (workflow::Datum datum; reader.next(datum);) {
    const bool is_single = datum.kind == workflow::Datum::Kind::observation;
    data.push_back(fmt::format("{}{}{}", datum.starts_stage ? "|" : "",
                               is_single ? "" : fmt::format("{}:", datum.size), datum.sum));
  }
  std::vector<std::string> remarks;
  reader.report(remarks, remarks);
  return {fmt::to_string(fmt::join(data, " ")), fmt::to_string(fmt::join(remarks, "; "))};
}

inline void check_data_refused(const Problem& problem, const std::string& bytes,
                               const std::string& words,
                               const workflow::DataOptions& options = {}) {
  INFO(bytes.substr(0, 200));
  check_says(refusal_of([&] { read(problem, bytes, options); }), words);
}

}  // namespace multistage::testing
