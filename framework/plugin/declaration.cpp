#include <algorithm>
#include <array>

#include <fmt/format.h>

#include <multistage/core/error.hpp>
#include <multistage/plugin/declaration.hpp>

namespace multistage {
namespace {

constexpr std::size_t max_parameters = 64;
constexpr std::size_t max_dimensions = 1024;

/// In a study these stand beside the parameters, and mean something else.
constexpr std::array<std::string_view, 6> study_keys{"name",  "prior",  "penalty",
                                                     "error", "family", "weight"};

std::string text(const char* pointer) { return pointer != nullptr ? pointer : ""; }

void require(bool holds, const std::string& otherwise) {
  if (!holds) throw InputError(otherwise);
}

void check_name(const std::string& name) {
  require(is_family_name(name),
          fmt::format("declares the name '{}', but a name must be {}", name, family_name_rule));
}

ParameterSpec read_parameter(const multistage_parameter& parameter, bool is_last) {
  const std::string name = text(parameter.name);
  const std::string declares = fmt::format("declares a parameter '{}'", name);
  require(is_family_name(name) && name.find('-') == std::string::npos,
          declares + ", but a name must be a lower-case letter, then such letters, digits or '_'");
  require(std::ranges::find(study_keys, name) == study_keys.end(),
          declares + ", but studies use that word for something else; rename it");
  require(parameter.kind >= MULTISTAGE_REAL && parameter.kind <= MULTISTAGE_PROBABILITIES,
          fmt::format("{} of the unknown kind {}", declares, parameter.kind));
  const bool is_list = parameter.kind == MULTISTAGE_PROBABILITIES;
  require(!is_list || is_last, declares + " that is a list, but only the last can be");
  const std::size_t size = parameter.example_size;
  require(size >= 1 && size <= (is_list ? MULTISTAGE_MOST_EXAMPLE_VALUES : 1),
          fmt::format("{} with example_size {}, but that must be 1, or up to {} for a list",
                      declares, size, MULTISTAGE_MOST_EXAMPLE_VALUES));

  using enum ParameterSpec::Kind;
  return {
      .name = name,
      .description = text(parameter.description),
      .kind = std::array{real, integer, probabilities}[parameter.kind],
      .lower = parameter.lower,
      .upper = parameter.upper,
      .includes_lower = parameter.includes_lower != 0,
      .includes_upper = parameter.includes_upper != 0,
      .example_null = {parameter.example_null, parameter.example_null + size},
      .example_alternative = {parameter.example_alternative, parameter.example_alternative + size}};
}

Schema read_schema(std::span<const multistage_parameter> parameters) {
  const std::size_t count = parameters.size();
  require(count >= 1 && count <= max_parameters,
          fmt::format("declares {} parameters, but must have 1 to {}", count, max_parameters));
  Schema schema;
  for (std::size_t i = 0; i < count; ++i) {
    ParameterSpec spec = read_parameter(parameters[i], i + 1 == count);
    require(std::ranges::find(schema, spec.name, &ParameterSpec::name) == schema.end(),
            fmt::format("declares the parameter '{}' twice", spec.name));
    schema.push_back(std::move(spec));
  }
  const ExamplePair examples = example_pair(schema);
  try {
    check_parameters(schema, examples.null, "example_null");
    check_parameters(schema, examples.alternative, "example_alternative");
  } catch (const InputError& error) {
    throw InputError(fmt::format("declares an example outside its domain: {}", error.what()));
  }
  return schema;
}

/// The table with this id, if it is offered; then none of its `functions` may be null.
template <class Table, class... Function>
const Table* read_table(const multistage_plugin& entry, const char* id,
                        Function Table::*... functions) {
  if (entry.capability == nullptr) return nullptr;
  const auto* table = static_cast<const Table*>(entry.capability(id));
  require(table == nullptr || ((table->*functions != nullptr) && ...),
          fmt::format("offers {}, but leaves one of its functions null", id));
  return table;
}

}  // namespace

Declaration read_declaration(const multistage_plugin& entry) {
  // Nothing past the version may be read until it is known to be ours.
  require(entry.abi_version == MULTISTAGE_ABI_VERSION,
          fmt::format("has {} ABI version {}, but this program reads version {}; rebuild it with "
                      "this program's SDK, or upgrade multistage",
                      entry.abi_version > MULTISTAGE_ABI_VERSION ? "the newer" : "the unknown",
                      entry.abi_version, MULTISTAGE_ABI_VERSION));
  check_name(text(entry.name));
  require(entry.support != nullptr, "lacks the function support");
  require(entry.log_density != nullptr, "lacks the function log_density");
  require(entry.sample != nullptr, "lacks the function sample");

  using Form = multistage_exponential_form;
  const Form* form = read_table(entry, MULTISTAGE_EXPONENTIAL_FORM, &Form::coefficients,
                                &Form::statistic, &Form::log_base);
  require(form == nullptr || (form->dimension >= 1 && form->dimension <= max_dimensions),
          fmt::format("offers an exponential form whose dimension is not 1 to {}", max_dimensions));
  return {entry.name,
          text(entry.description),
          read_schema({entry.parameters, entry.parameters != nullptr ? entry.parameter_count : 0}),
          form,
          read_table(entry, MULTISTAGE_SUM_LAW, &multistage_sum_law::log_density,
                     &multistage_sum_law::sample),
          read_table(entry, MULTISTAGE_LOG_RATIO_MOMENTS, &multistage_log_ratio_moments::moments),
          read_table(entry, MULTISTAGE_LOG_RATIO_LATTICE, &multistage_log_ratio_lattice::lattice)};
}

Declaration read_declaration(const std::string& name, const std::string& description,
                             std::span<const multistage_parameter> parameters) {
  check_name(name);
  return {name, description, read_schema(parameters)};
}

std::vector<std::string> Declaration::capabilities() const {
  std::vector<std::string> ids;
  if (exponential_form != nullptr) ids.emplace_back(MULTISTAGE_EXPONENTIAL_FORM);
  if (sum_law != nullptr) ids.emplace_back(MULTISTAGE_SUM_LAW);
  if (log_ratio_moments != nullptr) ids.emplace_back(MULTISTAGE_LOG_RATIO_MOMENTS);
  if (log_ratio_lattice != nullptr) ids.emplace_back(MULTISTAGE_LOG_RATIO_LATTICE);
  return ids;
}

bool is_family_name(std::string_view name) {
  return !name.empty() && name.size() <= 64 && name[0] >= 'a' && name[0] <= 'z' &&
         name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-_") == std::string_view::npos;
}

ExamplePair example_pair(const Schema& schema) {
  ExamplePair pair;
  for (const ParameterSpec& spec : schema) {
    std::ranges::copy(spec.example_null, std::back_inserter(pair.null));
    std::ranges::copy(spec.example_alternative, std::back_inserter(pair.alternative));
  }
  return pair;
}

}  // namespace multistage
