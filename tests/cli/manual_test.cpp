// Runs what README.md and docs/ show. Each page has a folder of its own, with configs/ and
// examples/ in it.
//
// - A `yaml` block that has a model must run as a study.
// - A block whose first line is a comment with a file's name, "# trial.yaml", is saved as that.
// - In a `console` block each line after "$ " is run, and must print the lines under it, in that
//   order; "..." stands for lines left out. A command may fail only by refusing as shown.

#include <algorithm>
#include <set>
#include <sstream>

#include <doctest/doctest.h>

#include <multistage/workflow/detail/text/text.hpp>

#include "support/program.hpp"

namespace multistage::testing {
namespace {

namespace fs = std::filesystem;
using Lines = std::vector<std::string>;

Lines lines_of(const std::string& text) {
  Lines lines;
  std::istringstream stream(text);
  for (std::string line; std::getline(stream, line);) lines.push_back(line);
  return lines;
}

void check_command(const Scratch& scratch, std::string command, const Lines& shown) {
  INFO("$ ", command);
  constexpr std::string_view from_checkout = "./dev run";
  if (command == from_checkout) command += " study configs/bartroff-table1.yaml";
  if (command.starts_with(from_checkout)) command.replace(0, from_checkout.size(), "multistage");
  const Outcome outcome = scratch.shell("exec 2>&1; set -o pipefail; " + command);
  INFO(outcome.out);
  CHECK((outcome.status == 0 || (outcome.status == 2 && !shown.empty())));
  const Lines printed = lines_of(outcome.out);
  auto at = printed.begin();
  for (const std::string& line : shown) {
    const std::string_view wanted = workflow::trim(line);
    if (wanted.empty() || wanted == "...") continue;
    at = std::find_if(at, printed.end(),
                      [&](auto& other) { return workflow::trim(other) == wanted; });
    if (at == printed.end()) {
      FAIL_CHECK("the manual shows a line that is not printed: ", line);
      return;
    }
    ++at;
  }
}

/// The number of commands and studies that were run.
int check_block(const Scratch& scratch, const std::string& language, const Lines& lines) {
  int run = 0;
  if (language == "console") {
    const auto is_command = [](const std::string& line) { return line.starts_with("$ "); };
    for (auto at = std::ranges::find_if(lines, is_command); at != lines.end(); ++run) {
      const auto next = std::find_if(at + 1, lines.end(), is_command);
      check_command(scratch, at->substr(2), Lines(at + 1, next));
      at = next;
    }
    return run;
  }
  std::string text;
  for (const std::string& line : lines) text += line + '\n';
  if (text.starts_with("# ") && lines.front().rfind(' ') == 1)
    scratch.write(lines.front().substr(2), text);
  if (language != "yaml" || ('\n' + text).find("\nmodel:") == std::string::npos) return 0;
  const Outcome outcome = scratch.run("study -", text);
  CHECK_MESSAGE(outcome.status == 0, text, outcome.err);
  return 1;
}

TEST_CASE("every command and study in the manual runs as shown") {
  std::set<fs::path> pages;
  for (const fs::path& folder : {source_folder(), source_folder() / "docs"}) {
    for (const auto& file : fs::directory_iterator(folder)) {
      if (file.path().extension() == ".md") pages.insert(file);
    }
  }
  int run = 0;
  for (const fs::path& page : pages) {
    INFO(page.string());
    const Scratch scratch;
    for (const char* folder : {"configs", "examples"}) {
      fs::copy(source_folder() / folder, scratch.path() / folder, fs::copy_options::recursive);
    }
    const Lines lines = lines_of(read_file(page));
    const auto is_fence = [](const std::string& line) { return line.starts_with("```"); };
    for (auto open = std::ranges::find_if(lines, is_fence); open != lines.end();) {
      const auto close = std::find_if(open + 1, lines.end(), is_fence);
      REQUIRE(close != lines.end());
      run += check_block(scratch, open->substr(3), Lines(open + 1, close));
      open = std::find_if(close + 1, lines.end(), is_fence);
    }
  }
  CHECK(run > 0);
}

}  // namespace
}  // namespace multistage::testing
