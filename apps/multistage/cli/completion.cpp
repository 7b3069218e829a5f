#include "cli/completion.hpp"

#include <algorithm>
#include <map>

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace multistage::app {
namespace {

using Words = std::vector<std::string>;

/// What may follow some words of a command's name.
struct Level {
  Words words;  ///< Further words of a name, or values of an argument.
  std::vector<Option> options;
};

/// By path: "" for the program, "/plugins" for a group, "/plugins/list" for a command.
using Levels = std::map<std::string, Level>;

Levels levels_of(const std::vector<Command>& commands, const Words& families) {
  Levels levels;
  for (const Command& command : commands) {
    std::string path;
    for (std::size_t start = 0; start < command.name.size(); start = path.size()) {
      const std::string word = command.name.substr(start, command.name.find(' ', start) - start);
      Level& above = levels[path];
      above.options = global_options();
      if (std::ranges::count(above.words, word) == 0) above.words.push_back(word);
      path += '/' + word;
    }
    Level& level = levels[path];
    for (const Option& option : options_of(command)) {
      if (!option.is_positional()) {
        level.options.push_back(option);
      } else {
        level.words = option.kind == Option::Kind::family ? families : option.choices;
      }
    }
  }
  for (auto& [path, level] : levels) {
    level.options.push_back({.name = "--help", .kind = Option::Kind::flag, .help = "Print help"});
  }
  levels[""].options.push_back(
      {.name = "--version", .kind = Option::Kind::flag, .help = "Print the version"});
  return levels;
}

Words paths_of(const Levels& levels) {
  Words paths;
  for (const auto& [path, level] : levels) {
    if (!path.empty()) paths.push_back(path);
  }
  return paths;
}

/// Where this offers nothing, the shell offers the names of files.
std::string for_bash(const Levels& levels) {
  std::string cases;
  for (const auto& [path, level] : levels) {
    Words names;
    for (const Option& option : level.options) {
      names.push_back(option.name);
      if (option.kind == Option::Kind::flag) continue;
      const std::string also =
          option.short_name.empty() ? "" : fmt::format(" | {}:{}", path, option.short_name);
      cases += fmt::format("    {}:{}{}) offers='{}' ;;\n", path, option.name, also,
                           fmt::join(option.choices, " "));
    }
    cases += fmt::format("    {}:*) offers='{}' flags='{}' ;;\n", path, fmt::join(level.words, " "),
                         fmt::join(names, " "));
  }
  return fmt::format(R"(_multistage() {{
  local typed=${{COMP_WORDS[COMP_CWORD]}} level='' offers='' flags='' offered i
  for ((i = 1; i < COMP_CWORD; i++)); do
    case $level/${{COMP_WORDS[i]}} in
      {}) level=$level/${{COMP_WORDS[i]}} ;;
    esac
  done
  case $level:${{COMP_WORDS[COMP_CWORD - 1]}} in
{}  esac
  [[ $typed != -* ]] || offers=$flags
  COMPREPLY=()
  for offered in $offers; do
    [[ $offered != "$typed"* ]] || COMPREPLY+=("$offered")
  done
}}
complete -o default -F _multistage multistage
)",
                     fmt::join(paths_of(levels), " | "), cases);
}

std::string fish_word(const std::string& text) {
  std::string word = "'";
  for (const char c : text) {
    if (c == '\'' || c == '\\') word += '\\';
    word += c;
  }
  return word + "'";
}

std::string for_fish(const Levels& levels) {
  std::string script = fmt::format(R"(function __multistage_at
    set -l level ''
    for word in (commandline -opc)
        contains -- $level/$word {}; and set level $level/$word
    end
    test "$level" = "$argv"
end
)",
                                   fmt::join(paths_of(levels), " "));
  const auto only = [](const Words& words) {
    return fmt::format(" -f -a '{}'", fmt::join(words, " "));
  };
  for (const auto& [path, level] : levels) {
    const std::string start = fmt::format("complete -c multistage -n '__multistage_at {}'", path);
    if (!level.words.empty()) script += start + only(level.words) + '\n';
    for (const Option& option : level.options) {
      script += fmt::format("{} -l {} -d {}", start, option.name.substr(2), fish_word(option.help));
      if (!option.short_name.empty()) script += " -s " + option.short_name.substr(1);
      if (option.kind != Option::Kind::flag) script += " -r";
      if (option.kind == Option::Kind::text) script += only(option.choices);
      script += '\n';
    }
  }
  return script;
}

}  // namespace

std::string completion_script(const std::string& shell, const std::vector<Command>& commands,
                              const std::vector<std::string>& families) {
  const Levels levels = levels_of(commands, families);
  if (shell == "fish") return for_fish(levels);
  return (shell == "zsh" ? "autoload -Uz bashcompinit && bashcompinit\n" : "") + for_bash(levels);
}

}  // namespace multistage::app
