// The routines that R/native.R calls.

#include <array>

#include <cpp11/declarations.hpp>
#include <cpp11/external_pointer.hpp>

// After cpp11, which keeps R from defining macros with common names.
#include <R_ext/Rdynload.h>
#include <R_ext/Visibility.h>

#include <multistage/core/error.hpp>

#include "values.h"

namespace multistage::r {
namespace {

using binding::Answer;
using binding::Json;

binding::Host host() { return {binding::Host::Language::r, cpp11::check_user_interrupt}; }

/// list(value), or list(class, message, key) for an error, from which the R code makes a condition.
template <class Work>
SEXP outcome_of(const Work& work) {
  BEGIN_CPP11
  const auto failure = [](const char* kind, const char* message, const std::string& key) {
    return value_of(
        {{"class", kind}, {"message", message}, {"key", key.empty() ? Json() : Json(key)}});
  };
  try {
    const cpp11::sexp value = work();
    const cpp11::sexp outcome = cpp11::safe[Rf_allocVector](VECSXP, 1);
    SET_VECTOR_ELT(outcome, 0, value);
    return outcome;
  } catch (const InputError& error) {
    return failure("multistage_input_error", error.what(), error.key());
  } catch (const ModelError& error) {
    return failure("multistage_model_error", error.what(), "");
  }
  END_CPP11
}

Json options_of(SEXP options) {
  return Rf_xlength(options) == 0 ? Json::object() : json_of(options);
}

const Answer* answer_in(SEXP handle) {
  return TYPEOF(handle) == EXTPTRSXP ? static_cast<const Answer*>(R_ExternalPtrAddr(handle))
                                     : nullptr;
}

const Answer& live_answer(SEXP handle) {
  if (const Answer* answer = answer_in(handle)) return *answer;
  throw InputError("a result that was saved keeps only its text and tables; compute it again");
}

cpp11::sexp handle_for(Answer answer) {
  const cpp11::sexp warnings = value_of(answer.warnings);
  const cpp11::external_pointer<Answer> handle(new Answer(std::move(answer)));
  cpp11::safe[Rf_setAttrib](handle, cpp11::safe[Rf_install]("warnings"), warnings);
  return static_cast<SEXP>(handle);
}

SEXP run(SEXP command, SEXP input, SEXP options) {
  return outcome_of([&] {
    return handle_for(binding::run(host(), json_of(command).get<std::string>(), input_of(input),
                                   options_of(options)));
  });
}

SEXP next_step(SEXP plan, SEXP data, SEXP options) {
  return outcome_of([&] {
    return handle_for(
        binding::next(host(), live_answer(plan), input_of(data), options_of(options)));
  });
}

SEXP render(SEXP handle, SEXP form, SEXP options, SEXP is_json) {
  return outcome_of([&] {
    const std::string text = binding::render(host(), live_answer(handle),
                                             json_of(form).get<std::string>(), options_of(options));
    return value_of(json_of(is_json) == true ? Json::parse(text) : Json(text));
  });
}

SEXP is_live(SEXP handle) { return Rf_ScalarLogical(answer_in(handle) != nullptr); }

template <class... Argument>
R_CallMethodDef routine(const char* name, SEXP (*function)(Argument...)) {
  // Any function's address may be cast through this type.
  const auto untyped = reinterpret_cast<void (*)()>(function);
  return {name, reinterpret_cast<DL_FUNC>(untyped), sizeof...(Argument)};
}

}  // namespace

extern "C" attribute_visible void R_init_multistage(DllInfo* library) {
  static const std::array routines{routine("run", run), routine("next_step", next_step),
                                   routine("render", render), routine("is_live", is_live),
                                   R_CallMethodDef{}};
  R_registerRoutines(library, nullptr, routines.data(), nullptr, nullptr);
  R_useDynamicSymbols(library, FALSE);
}

}  // namespace multistage::r
