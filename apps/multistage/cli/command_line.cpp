#include "cli/command_line.hpp"

#include <iostream>

#include <CLI/CLI.hpp>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <multistage/core/error.hpp>
#include <multistage/core/threads.hpp>
#include <multistage/core/version.hpp>
#include <multistage/workflow/detail/text/printable.hpp>
#include <multistage/workflow/detail/text/text.hpp>

#include "system/system.hpp"

namespace multistage::app {
namespace {

constexpr std::uint64_t max_threads = 4096;
constexpr auto introduction = R"(To begin:
  multistage init bernoulli > trial.yaml     write a study to edit
  multistage study trial.yaml                design the tests and compare them
  multistage design trial.yaml -o plan.json  freeze one as a plan
  multistage next plan.json data.csv         stop, or take how many more?

'multistage COMMAND --help' describes a command, with examples.)";

void declare(CLI::App& parser, const Option& option) {
  const std::string names =
      (option.short_name.empty() ? "" : option.short_name + ",") + option.name;
  if (option.kind == Option::Kind::flag) {
    parser.add_flag(names)->description(option.help)->disable_flag_override();
    return;
  }
  CLI::Option* added = parser.add_option(names)->description(option.help);
  added->required(option.required)->type_name(option.placeholder);
  if (option.repeated) added->take_all();
  if (!option.choices.empty()) added->check(CLI::IsMember(option.choices).description(""));
}

/// The parser of a command, under that of its group if its name has two words.
CLI::App* declare(CLI::App& program, const Command& command) {
  CLI::App* parent = &program;
  std::string name = command.name;
  if (const auto space = name.find(' '); space != std::string::npos) {
    const std::string group = name.substr(0, space);
    name.erase(0, space + 1);
    const auto known = program.get_subcommands([&](CLI::App* p) { return p->check_name(group); });
    if (known.empty()) {
      parent = program.add_subcommand(group, "Commands: " + name)->footer("");
      for (const Option& option : global_options()) declare(*parent, option);
    } else {
      parent = known.front();
      parent->description(parent->get_description() + ", " + name);
    }
  }
  CLI::App* parser = parent->add_subcommand(name, command.summary);
  for (const Option& option : options_of(command)) declare(*parser, option);
  parser->footer(fmt::format("Examples:\n  {}", fmt::join(command.examples, "\n  ")));
  return parser;
}

/// The values given to the command, and to the global options before it.
Invocation::Values values_given(const CLI::App& parser, const std::vector<Option>& options) {
  Invocation::Values values;
  for (const Option& option : options) {
    auto& all = values[option.name];
    for (const CLI::App* level = &parser; level != nullptr; level = level->get_parent()) {
      const CLI::Option* found = level->get_option_no_throw(option.name);
      if (found != nullptr)
        all.insert(all.begin(), found->results().begin(), found->results().end());
    }
  }
  return values;
}

/// Says what was wrong with the words given to the deepest command that they reached.
[[noreturn]] void reject_usage(const CLI::App& program, std::string problem) {
  const CLI::App* parser = &program;
  std::string path = program.get_name();
  while (!parser->get_subcommands().empty()) {
    parser = parser->get_subcommands().front();
    path += " " + parser->get_name();
  }
  std::vector<std::string> commands;
  std::vector<std::string> options;
  for (const CLI::App* child : parser->get_subcommands({})) commands.push_back(child->get_name());
  for (const CLI::Option* option : parser->get_options()) {
    if (option->nonpositional()) options.push_back(option->get_name());
  }
  const auto extra = program.remaining(true);
  if (!extra.empty() && extra.front().starts_with('-')) {
    problem = fmt::format("unknown option {}; {}", quote(extra[0]), suggest(extra[0], options));
  } else if (!extra.empty() && !commands.empty()) {
    problem = fmt::format("unknown command {}; {}", quote(extra[0]), suggest(extra[0], commands));
  } else if (problem.empty()) {
    problem = "a command is needed: " + either(commands);
  }
  throw InputError(fmt::format("{}\nSee '{} --help'.", problem, path));
}

int parse_and_run(const std::vector<Command>& commands, int argc, const char* const* argv) {
  CLI::App program("Designs, evaluates and runs optimal multistage hypothesis tests.",
                   "multistage");
  program.set_help_flag("-h,--help", "Print this help");
  program.set_version_flag("--version", "multistage " + program_version())
      ->description("Print the version");
  program.require_subcommand(0, 1)->footer(introduction)->group("Commands");
  program.get_formatter()->column_width(28);
  program.get_formatter()->label("SUBCOMMAND", "COMMAND");
  program.get_formatter()->label("Positionals", "Arguments");
  for (const Option& option : global_options()) declare(program, option);
  std::vector<CLI::App*> parsers;
  parsers.reserve(commands.size());
  for (const Command& command : commands) parsers.push_back(declare(program, command));

  try {
    program.parse(argc, argv);
  } catch (const CLI::Success& request) {
    return program.exit(request);
  } catch (const CLI::ParseError& error) {
    reject_usage(program, error.what());
  }
  for (std::size_t i = 0; i < commands.size(); ++i) {
    if (!parsers[i]->parsed()) continue;
    const auto options = options_of(commands[i]);
    Invocation invocation(options, values_given(*parsers[i], options));
    std::optional<ThreadLimit> limit;
    if (const auto threads = invocation.whole("--threads", 1, max_threads)) {
      limit.emplace(*threads);
    }
    return commands[i].run(invocation);
  }
  if (argc <= 1) {
    std::cerr << program.help();
    return 2;
  }
  reject_usage(program, "");
}

int fail(const std::string& message, int status) {
  // Ctrl-C also ends whatever feeds a pipe, whose data then look cut short.
  if (is_interrupted()) exit_as_interrupted();
  std::cerr << printable_lines(message) << '\n';
  return status;
}

}  // namespace

int run_command_line(const std::vector<Command>& commands, int argc, const char* const* argv) {
  handle_signals();
  try {
    const int status = parse_and_run(commands, argc, argv);
    if (is_interrupted()) exit_as_interrupted();
    std::cout.flush();
    heed_broken_pipe();
    if (!std::cout) return fail("error: could not write to standard output", 1);
    return status;
  } catch (const Cancelled&) {
    exit_as_interrupted();
  } catch (const InputError& error) {
    return fail(error.what(), 2);
  } catch (const std::bad_alloc&) {
    return fail("error: out of memory", 1);
  } catch (const std::exception& error) {
    return fail(std::string("error: ") + error.what(), 1);
  }
}

}  // namespace multistage::app
