#include <fmt/format.h>

#include <multistage/core/version.hpp>

#include "commands/list.hpp"
#include "support/program.hpp"
#include "support/says.hpp"

namespace multistage::testing {
namespace {

TEST_CASE("every command has help with examples, and the manual has all its options") {
  const Scratch scratch;
  const std::string overview = scratch.run("--help").out;
  const std::string manual = read_file(source_folder() / "docs/commands.md");
  for (const app::Command& command : app::all_commands()) {
    check_says(overview, command.name.substr(0, command.name.find(' ')));
    const Outcome help = scratch.run(command.name + " --help");
    CHECK(help.status == 0);
    check_says(help.out, "Examples:\n  " + command.examples.at(0));
    CHECK_MESSAGE(manual.find("multistage " + command.name) != std::string::npos, command.name);
    for (const app::Option& option : options_of(command)) {
      check_says(help.out, option.name);
      CHECK_MESSAGE(manual.find(option.name) != std::string::npos, command.name, " ", option.name);
    }
  }
  CHECK(scratch.run("--version").out == "multistage " + program_version() + "\n");
}

TEST_CASE("a wrong command line gets status 2 and the remedy") {
  const Scratch scratch;
  for (const auto& [arguments, words] : std::vector<std::pair<std::string, std::string>>{
           {"", "To begin"},
           {"stduy", "did you mean 'study'?"},
           {"plugins", "a command is needed"},
           {"study", "FILE is required"},
           {"study s.yaml --jsno", "did you mean '--json'?"},
           {"study s.yaml --threads 0", "--threads is '0'"},
           {"study missing.yaml", "cannot read 'missing.yaml'"},
           {"study .", "it is a folder"},
           {"study /dev/zero", "not text"},
           {"completion csh", "bash"}}) {
    const Outcome outcome = scratch.run(arguments);
    CHECK_MESSAGE(outcome.status == 2, outcome.err);
    CHECK(outcome.out.empty());
    check_says(outcome.err, words);
  }
}

TEST_CASE("only a terminal gets colour, and not under NO_COLOR") {
  const Scratch scratch;
  const std::string ask = "multistage next " +
                          shell_word((source_folder() / "configs/lot-acceptance.yaml").string()) +
                          " --policy fixed";
  const auto is_coloured = [&](const std::string& command) {
    const Outcome outcome = scratch.shell("unset NO_COLOR; export TERM=xterm; " + command);
    check_says(outcome.out, "Begin");
    return outcome.out.find("\x1b[1m") != std::string::npos;
  };
  const std::string on_terminal = fmt::format("script -qec {} /dev/null", shell_word(ask));
  CHECK(is_coloured(on_terminal));
  CHECK(!is_coloured("NO_COLOR=1 " + on_terminal));
  CHECK(!is_coloured(ask));
}

TEST_CASE("bash completes commands, options and their values") {
  const Scratch scratch;
  const auto offered = [&](const std::string& words) {
    return scratch
        .shell(fmt::format(R"(source <(multistage completion bash); COMP_WORDS=(multistage {})
        COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1)); _multistage; echo -n "${{COMPREPLY[*]}}")",
                           words))
        .out;
  };
  CHECK(offered("s") == "study simulate schema");
  CHECK(offered("--json plugins ''") == "list check new");
  CHECK(offered("--v") == "--version");
  CHECK(offered("init po") == "poisson");
  CHECK(offered("next plan.json --s") == "--stage --size --sum --sd --skip --sheet");
  CHECK(offered("next plan.json --decimal ''") == "point comma");
  CHECK(offered("design s.yaml -o ''").empty());
}

}  // namespace
}  // namespace multistage::testing
