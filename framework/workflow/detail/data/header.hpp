#pragma once

#include <multistage/workflow/detail/data/sample.hpp>

namespace multistage::workflow {

/// The columns that the options name by their headings, folded.
std::set<std::string> named_headings(const DataOptions& options);

/// How many of a row's cells the user has named, and how many have a name that is found unasked.
std::pair<int, int> names_in(const Sample& sample, std::size_t row,
                             const std::set<std::string>& named);

/// The row of the sample that heads its columns, if one does.
std::optional<std::size_t> find_header(const Sample& sample, const std::set<std::string>& named);

/// Why that choice could lose a row of data, or read a heading as data, with the option for each
/// reading. Nothing if it could not.
std::optional<std::string> doubt_about_header(const Sample& sample,
                                              std::optional<std::size_t> header,
                                              const DataOptions& options);

}  // namespace multistage::workflow
