#pragma once

#include "cli/command.hpp"

namespace multistage::app {

/// The script by which "bash", "zsh" or "fish" completes these commands, their options and values.
std::string completion_script(const std::string& shell, const std::vector<Command>& commands,
                              const std::vector<std::string>& families);

}  // namespace multistage::app
