#include "support/program.hpp"

#include <cstdlib>
#include <fstream>
#include <sstream>

#include <fmt/format.h>
#include <sys/wait.h>

namespace multistage::testing {

namespace fs = std::filesystem;

fs::path source_folder() { return MULTISTAGE_SOURCE_FOLDER; }

std::string read_file(const fs::path& path) {
  const std::ifstream file(path, std::ios::binary);
  if (!file) throw std::runtime_error("cannot read " + path.string());
  std::ostringstream content;
  content << file.rdbuf();
  return content.str();
}

std::string shell_word(std::string_view text) {
  std::string word = "'";
  for (const char c : text) word += c == '\'' ? std::string("'\\''") : std::string(1, c);
  return word + "'";
}

Scratch::Scratch() {
  std::string pattern = fs::temp_directory_path() / "multistage-test-XXXXXX";
  if (::mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("cannot create " + pattern);
  // One level down, so that the captured streams are not among the files that a test sees.
  folder_ = fs::path(pattern) / "work";
  fs::create_directory(folder_);
}

Scratch::~Scratch() {
  std::error_code ignored;
  fs::remove_all(folder_.parent_path(), ignored);
}

void Scratch::write(const std::string& name, std::string_view content) const {
  fs::create_directories((folder_ / name).parent_path());
  std::ofstream(folder_ / name, std::ios::binary) << content;
}

Outcome Scratch::shell(const std::string& command, std::string_view input) const {
  write("../in", input);
  const std::string line = fmt::format(
      "cd {} && unset MULTISTAGE_PLUGIN_PATH COLUMNS && PATH={}:$PATH bash -c {} <../in >../out "
      "2>../err",
      shell_word(folder_.string()), shell_word(MULTISTAGE_PROGRAM_FOLDER), shell_word(command));
  const int status = std::system(line.c_str());
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), read("../out"),
          read("../err")};
}

}  // namespace multistage::testing
