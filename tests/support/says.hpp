#pragma once

#include <string>

#include <doctest/doctest.h>

#include <multistage/core/error.hpp>

namespace multistage::testing {

inline void check_says(const std::string& text, const std::string& words) {
  CHECK_MESSAGE(text.find(words) != std::string::npos, "no \"", words, "\" in: ", text);
}

/// The message of the InputError that `attempt` throws; "accepted" if it throws none.
template <class Attempt>
std::string refusal_of(Attempt attempt) {
  try {
    attempt();
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

}  // namespace multistage::testing
