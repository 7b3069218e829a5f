#pragma once

// What the Python and R packages and the web page share: the workflow's commands, with arguments as
// JSON. A package only converts its language's values, and draws plots.

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include <nlohmann/json.hpp>

#include <multistage/plugin/plugin_model.hpp>
#include <multistage/workflow/plan.hpp>

namespace multistage::binding {

using Json = nlohmann::ordered_json;

/// The interpreter that calls.
struct Host {
  enum class Language { python, r };

  Language language = Language::python;
  /// Throws if the user has interrupted. It is called on the calling thread alone, and what it
  /// throws reaches the caller once the work has stopped.
  std::function<void()> check_interrupt;
  /// In place of the language's, for a host that has words of its own or shows progress.
  std::optional<workflow::FrontEnd> front_end;
};

/// Of a data frame. NaN and an empty text are missing values.
struct Column {
  std::string name;
  std::variant<std::vector<double>, std::vector<std::string>> values;
};

/// A study, a plan or data.
struct Input {
  enum class Kind {
    none,
    file,    ///< `name` is its path.
    text,    ///< As the user wrote it.
    values,  ///< A study that was made into text, whose lines mean nothing to the user.
    table,
  };

  Kind kind = Kind::none;
  std::string name;
  std::string text;
  std::vector<Column> columns;
};

/// "file", "text", "values" or "table".
Input::Kind kind_named(std::string_view name);

/// What a command has found.
struct Answer {
  using Form = std::function<std::string(const Json& options, const workflow::FrontEnd&)>;

  /// "text" and "json"; and where they apply "details", "csv", "table", "html", "summary_html",
  /// "plots" and "choices". A table is a JSON object of columns. The choices are those of `design`:
  /// for each case, its `swept` values, its `policies` and the index of the `recommended` one.
  std::map<std::string, Form, std::less<>> forms;
  std::vector<std::string> warnings;
  std::shared_ptr<const workflow::Plan> plan;  ///< If it is one.
};

using OwnFamilies = std::vector<std::shared_ptr<const PluginModel>>;

/// `command` is "study", "simulate", "explain", "design", "read_plan", "starter", "families" or
/// "check". The options are an object with the names of the packages' arguments.
Answer run(const Host& host, std::string_view command, const Input& input, const Json& options,
           const OwnFamilies& own = {});

Answer next(const Host& host, const Answer& plan, const Input& data, const Json& options);

std::string render(const Host& host, const Answer& answer, std::string_view form,
                   const Json& options);

}  // namespace multistage::binding
