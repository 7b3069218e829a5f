#pragma once

#include <stdexcept>
#include <string>
#include <utility>

namespace multistage {

/// The request is wrong, or past a documented limit. The message gives the value and the remedy.
class InputError : public std::runtime_error {
 public:
  explicit InputError(const std::string& message, std::string key = {})
      : std::runtime_error(message), key_(std::move(key)) {}

  /// The study key at fault, such as "hypotheses[1].p" or "max_stages"; empty if no one key is.
  const std::string& key() const { return key_; }

 private:
  std::string key_;
};

/// An observation model failed, or returned something that no distribution can.
class ModelError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace multistage
