#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <ostream>
#include <string>
#include <vector>

#include <multistage/workflow/study.hpp>

#include "io/files.hpp"
#include "io/screen.hpp"

namespace multistage::app {

using namespace workflow;

struct Option;

/// One run of a command: what the user asked for, by Option::name, and where the answer goes.
class Invocation {
 public:
  using Values = std::map<std::string, std::vector<std::string>>;

  /// Throws InputError if an output file cannot be written, is an input, or is named twice.
  Invocation(const std::vector<Option>& options, Values values);

  bool has(const std::string& name) const { return !texts(name).empty(); }
  bool json() const { return has("--json"); }
  std::optional<std::string> text(const std::string& name) const;
  const std::vector<std::string>& texts(const std::string& name) const;
  /// Reads 1000000, 1e6 and 1_000_000. Throws InputError unless it is from `least` to `most`.
  std::optional<std::uint64_t> whole(const std::string& name, std::uint64_t least,
                                     std::uint64_t most) const;
  /// The file that an Option::Kind::output_file names.
  std::optional<OutputFile> output(const std::string& name) const;

  /// Standard output; or nowhere, if an output file named "-" has taken that over.
  std::ostream& out();
  /// A line on standard error, after "warning: ".
  static void warn(const std::string& message);
  static void warn(const std::vector<std::string>& messages);

  /// Those of --plugins, of MULTISTAGE_PLUGIN_PATH and of the installation, in that order of
  /// precedence, with a warning for each bad file. If one is `wanted`, others may be left out.
  Registry families(std::string_view wanted = {}) const;
  /// The study that FILE names.
  Study study() const;

  /// Spells options as flags, and cancels on Ctrl-C.
  static FrontEnd front_end();
  /// Gives work(front_end), with a progress bar meanwhile.
  template <class Work>
  static auto with_progress(const Work& work) {
    ProgressBar bar;
    FrontEnd shown = front_end();
    shown.context.on_progress = [&](std::string_view activity, double done) {
      bar.show(activity, done);
    };
    return work(shown);
  }

 private:
  std::vector<std::filesystem::path> plugin_directories() const;

  Values values_;
  bool standard_output_taken_ = false;
  std::ostream nowhere_{nullptr};
};

}  // namespace multistage::app
