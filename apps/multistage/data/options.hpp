#pragma once

#include <optional>
#include <string>

namespace multistage::app {

/// What the user has said of a data file. Whatever is not said is found, or asked for.
struct DataOptions {
  // Columns, each by its heading or its number from 1.
  std::optional<std::string> value;
  std::optional<std::string> stage;  ///< Or "none".
  std::optional<std::string> size;
  std::optional<std::string> sum;

  std::optional<char> decimal_mark;
  std::optional<std::string> as_one;  ///< The word that counts as 1, such as "fail".
};

}  // namespace multistage::app
