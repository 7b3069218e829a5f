// The extension multistage._core. multistage/_core.pyi describes it.

#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/variant.h>
#include <nanobind/stl/vector.h>

#include <multistage/core/error.hpp>
#include <multistage/core/version.hpp>

#include "binding/binding.hpp"
#include "family.hpp"

namespace multistage::python {
namespace {

namespace nb = nanobind;
using binding::Answer;
using binding::Input;
using binding::Json;

void check_signals() {
  const nb::gil_scoped_acquire lock;
  if (PyErr_CheckSignals() != 0) throw nb::python_error();
}

/// Calls `work` with the host, and lets other Python threads run meanwhile.
template <class Work>
auto without_lock(const Work& work) {
  const nb::gil_scoped_release released;
  return work(binding::Host{binding::Host::Language::python, check_signals});
}

/// A message may quote bytes of a file that are not UTF-8.
nb::str decoded(std::string_view text) {
  return nb::steal<nb::str>(PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "replace"));
}

std::string bytes_of(nb::handle given) {
  const auto bytes = nb::cast<nb::bytes>(given);
  return {bytes.c_str(), bytes.size()};
}

Input input_of(nb::handle given) {
  if (given.is_none()) return {};
  Input input{binding::kind_named(nb::cast<std::string>(given[0])), bytes_of(given[1])};
  if (input.kind != Input::Kind::table) {
    input.text = bytes_of(given[2]);
    return input;
  }
  for (const nb::handle column : nb::cast<nb::list>(given[2])) {
    binding::Column& added = input.columns.emplace_back(binding::Column{bytes_of(column[0])});
    if (nb::isinstance<nb::bytes>(column[1])) {
      const auto bytes = nb::cast<nb::bytes>(column[1]);
      const auto* numbers = static_cast<const double*>(bytes.data());
      added.values = std::vector<double>(numbers, numbers + bytes.size() / sizeof(double));
    } else {
      added.values = nb::cast<std::vector<std::string>>(column[1]);
    }
  }
  return input;
}

Json options_of(std::string_view text) {
  Json options = Json::parse(text, nullptr, false);
  if (options.is_discarded())
    throw InputError(
        "an argument holds text that is not Unicode, or too large a number; correct it");
  return options;
}

Answer run(std::string_view command, nb::handle given, std::string_view options,
           const nb::list& families) {
  const Input input = input_of(given);
  binding::OwnFamilies own;
  for (const nb::handle family : families) own.push_back(model_of(family));
  return without_lock([&](const binding::Host& host) {
    return binding::run(host, command, input, options_of(options), own);
  });
}

Answer next(const Answer& plan, nb::handle given, std::string_view options) {
  const Input data = input_of(given);
  return without_lock([&](const binding::Host& host) {
    return binding::next(host, plan, data, options_of(options));
  });
}

nb::str render(const Answer& answer, std::string_view form, std::string_view options) {
  return decoded(without_lock([&](const binding::Host& host) {
    return binding::render(host, answer, form, options_of(options));
  }));
}

nb::list warnings_of(const Answer& answer) {
  nb::list all;
  for (const std::string& warning : answer.warnings) all.append(decoded(warning));
  return all;
}

void translate(const std::exception_ptr& thrown, void* /*payload*/) {
  const auto raise = [](const char* name, const auto&... arguments) {
    const nb::object type = nb::module_::import_("multistage._errors").attr(name);
    PyErr_SetObject(type.ptr(), type(decoded(arguments)...).ptr());
  };
  try {
    std::rethrow_exception(thrown);
  } catch (const InputError& error) {
    raise("InputError", error.what(), error.key());
  } catch (const ModelError& error) {
    raise("ModelError", error.what());
  }
}

void define(nb::module_& module) {
  // A family refers to its functions, whose globals may refer to a plan of that family.
  nb::set_leak_warnings(false);
  nb::register_exception_translator(translate);
  nb::class_<Answer>(module, "Answer")
      .def("next", next, nb::arg("data").none(), nb::arg("options"))
      .def("render", render, nb::arg("form"), nb::arg("options") = "{}")
      .def_prop_ro("warnings", warnings_of);
  module.def("run", run, nb::arg("command"), nb::arg("given").none(), nb::arg("options"),
             nb::arg("families"));
  module.def(
      "validate", [](nb::handle family) { model_of(family); }, nb::arg("family"));
  module.attr("version") = std::string(program_version());
}

}  // namespace
}  // namespace multistage::python

NB_MODULE(_core, module) { multistage::python::define(module); }
