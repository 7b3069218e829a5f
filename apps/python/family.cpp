#include "family.hpp"

#include <cstring>
#include <map>
#include <mutex>

#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <multistage/core/context.hpp>
#include <multistage/core/error.hpp>

namespace multistage::python {
namespace {

namespace nb = nanobind;

/// Calls a family's private methods, with arrays as their bytes.
class Caller {
 public:
  explicit Caller(nb::handle family)
      : family_(nb::borrow(family)), is_discrete_(nb::cast<bool>(family.attr("discrete"))) {}
  Caller(const Caller&) = delete;
  Caller& operator=(const Caller&) = delete;
  ~Caller() {
    const nb::gil_scoped_acquire lock;
    family_.reset();
  }

  /// It is asked for before every other call, and so is remembered.
  Support support(const Parameters& parameters) {
    constexpr std::size_t most_kept = 4096;
    {
      const std::lock_guard lock(mutex_);
      if (const auto found = supports_.find(parameters); found != supports_.end())
        return found->second;
    }
    const auto [lower, upper] = [&] {
      const nb::gil_scoped_acquire lock;
      return nb::cast<std::pair<double, double>>(family_.attr("_support_at")(parameters));
    }();
    const std::lock_guard lock(mutex_);
    if (supports_.size() == most_kept) supports_.clear();
    return supports_[parameters] = {is_discrete_, lower, upper};
  }

  void log_density(const Parameters& parameters, std::span<const double> values,
                   std::span<double> out) const {
    fill(out, [&] {
      return family_.attr("_log_density_at")(parameters,
                                             nb::bytes(values.data(), values.size_bytes()));
    });
  }

  void sample(const Parameters& parameters, RandomStream& random, std::span<double> out) const {
    fill(out, [&] { return family_.attr("_sample_at")(parameters, random.next(), out.size()); });
  }

 private:
  template <class Call>
  static void fill(std::span<double> out, const Call& call) {
    if (out.empty()) return;
    throw_if_cancelled();
    const nb::gil_scoped_acquire lock;
    const auto numbers = nb::cast<nb::bytes>(call());
    if (numbers.size() != out.size_bytes())
      throw ModelError("a family gave an array of the wrong length");
    std::memcpy(out.data(), numbers.data(), numbers.size());
  }

  nb::object family_;
  bool is_discrete_;
  std::mutex mutex_;
  std::map<Parameters, Support> supports_;
};

Declaration declaration_of(nb::handle family) {
  const auto given = nb::cast<nb::dict>(family.attr("parameters"));
  std::vector<std::pair<std::string, std::string>> texts;
  texts.reserve(given.size());  // They are pointed to.
  std::vector<multistage_parameter> parameters;
  for (const auto [name, parameter] : given) {
    const auto number = [from = parameter](const char* key) {
      return nb::cast<double>(nb::float_(from.attr(key)));
    };
    const auto& [own_name, description] =
        texts.emplace_back(nb::str(name).c_str(), nb::str(parameter.attr("description")).c_str());
    parameters.push_back({.name = own_name.c_str(),
                          .description = description.c_str(),
                          .kind = number("integer") != 0 ? MULTISTAGE_INTEGER : MULTISTAGE_REAL,
                          .lower = number("lower"),
                          .upper = number("upper"),
                          .includes_lower = number("includes_lower") != 0,
                          .includes_upper = number("includes_upper") != 0,
                          .example_size = 1,
                          .example_null = {number("null")},
                          .example_alternative = {number("alternative")}});
  }
  try {
    return read_declaration(nb::str(family.attr("name")).c_str(),
                            nb::str(family.attr("description")).c_str(), parameters);
  } catch (const InputError& error) {
    throw InputError(std::string("the family ") + error.what());
  }
}

}  // namespace

std::shared_ptr<const PluginModel> model_of(nb::handle family) {
  const auto caller = std::make_shared<Caller>(family);
  return std::make_shared<const PluginModel>(
      declaration_of(family), FamilyFunctions{std::bind_front(&Caller::support, caller),
                                              std::bind_front(&Caller::log_density, caller),
                                              std::bind_front(&Caller::sample, caller)});
}

}  // namespace multistage::python
