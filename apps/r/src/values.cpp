#include "values.h"

#include <algorithm>
#include <cmath>

#include <multistage/core/error.hpp>

namespace multistage::r {
namespace {

using binding::Json;

/// The R code has made it UTF-8, or for a path the system's own bytes.
std::string text_at(SEXP texts, R_xlen_t index) { return CHAR(STRING_ELT(texts, index)); }

Json number_json(double number) {
  if (!std::isfinite(number)) return std::isnan(number) ? "NA" : number > 0 ? "Inf" : "-Inf";
  const bool is_whole = std::abs(number) < 0x1p63 && number == std::floor(number);
  return is_whole ? Json(static_cast<std::int64_t>(number)) : Json(number);
}

Json element_json(SEXP vector, R_xlen_t index) {
  switch (TYPEOF(vector)) {
    case LGLSXP: {
      const int truth = LOGICAL_ELT(vector, index);
      return truth == NA_LOGICAL ? Json("NA") : Json(truth != 0);
    }
    case INTSXP: {
      const int number = INTEGER_ELT(vector, index);
      return number == NA_INTEGER ? Json("NA") : Json(number);
    }
    case REALSXP:
      return number_json(REAL_ELT(vector, index));
    case STRSXP:
      return text_at(vector, index);
    case VECSXP:
      return json_of(VECTOR_ELT(vector, index));
    default:
      throw InputError("a value is not a number, a text, a logical or a list; give one of those");
  }
}

/// To be called under unwind_protect, so it holds nothing that has a destructor.
SEXP make_text(const std::string& text) {
  return Rf_mkCharLenCE(text.data(), static_cast<int>(text.size()), CE_UTF8);
}

SEXPTYPE type_of(const Json& value) {
  return value.is_number()    ? REALSXP
         : value.is_string()  ? STRSXP
         : value.is_boolean() ? LGLSXP
                              : VECSXP;
}

SEXPTYPE common_type(const Json& json) {
  if (json.is_object() || json.empty()) return VECSXP;
  const auto first =
      std::find_if(json.begin(), json.end(), [](const Json& item) { return !item.is_null(); });
  if (first == json.end()) return LGLSXP;
  const bool is_alike = std::all_of(json.begin(), json.end(), [&](const Json& item) {
    return item.is_null() || type_of(item) == type_of(*first);
  });
  return is_alike ? type_of(*first) : VECSXP;
}

/// As `make_text`. To iterate over a single value gives that value.
SEXP make_value(const Json& json) {
  if (json.is_null()) return R_NilValue;
  const SEXPTYPE type = common_type(json);
  SEXP vector = PROTECT(Rf_allocVector(type, json.size()));
  SEXP names = PROTECT(json.is_object() ? Rf_allocVector(STRSXP, json.size()) : R_NilValue);
  R_xlen_t index = 0;
  for (auto item = json.begin(); item != json.end(); ++item, ++index) {
    const bool is_na = item->is_null();
    if (type == REALSXP) REAL(vector)[index] = is_na ? NA_REAL : item->get<double>();
    if (type == LGLSXP) LOGICAL(vector)[index] = is_na ? NA_LOGICAL : item->get<bool>();
    if (type == STRSXP)
      SET_STRING_ELT(vector, index,
                     is_na ? NA_STRING : make_text(item->get_ref<const std::string&>()));
    if (type == VECSXP) SET_VECTOR_ELT(vector, index, make_value(*item));
    if (json.is_object()) SET_STRING_ELT(names, index, make_text(item.key()));
  }
  if (json.is_object()) Rf_setAttrib(vector, R_NamesSymbol, names);
  UNPROTECT(2);
  return vector;
}

binding::Column column_of(std::string name, SEXP values) {
  const R_xlen_t rows = Rf_xlength(values);
  if (TYPEOF(values) == REALSXP)
    return {std::move(name), std::vector<double>(REAL(values), REAL(values) + rows)};
  std::vector<std::string> texts(rows);
  for (R_xlen_t row = 0; row < rows; ++row) {
    if (STRING_ELT(values, row) != NA_STRING) texts[row] = text_at(values, row);
  }
  return {std::move(name), std::move(texts)};
}

}  // namespace

Json json_of(SEXP value) {
  if (Rf_isNull(value)) return nullptr;
  const R_xlen_t length = Rf_xlength(value);
  SEXP names = Rf_getAttrib(value, R_NamesSymbol);
  bool is_map = !Rf_isNull(names);
  for (R_xlen_t i = 0; is_map && i < length; ++i) is_map = !text_at(names, i).empty();
  if (!is_map && length == 1 && TYPEOF(value) != VECSXP) return element_json(value, 0);
  Json json = is_map ? Json::object() : Json::array();
  for (R_xlen_t i = 0; i < length; ++i) {
    if (!is_map) {
      json.push_back(element_json(value, i));
    } else if (!json.emplace(text_at(names, i), element_json(value, i)).second) {
      throw InputError("`" + text_at(names, i) + "` is given twice; keep one");
    }
  }
  return json;
}

cpp11::sexp value_of(const Json& json) {
  return cpp11::unwind_protect([&] { return make_value(json); });
}

binding::Input input_of(SEXP given) {
  if (Rf_isNull(given)) return {};
  const std::string kind = text_at(VECTOR_ELT(given, 0), 0);
  SEXP content = VECTOR_ELT(given, 2);
  binding::Input input{.kind = binding::kind_named(kind), .name = text_at(VECTOR_ELT(given, 1), 0)};
  if (input.kind == binding::Input::Kind::values) {
    input.text = json_of(content).dump(2, ' ', false, Json::error_handler_t::replace);
  } else if (input.kind == binding::Input::Kind::table) {
    SEXP names = Rf_getAttrib(content, R_NamesSymbol);
    for (R_xlen_t i = 0; i < Rf_xlength(content); ++i)
      input.columns.push_back(column_of(text_at(names, i), VECTOR_ELT(content, i)));
  } else {
    input.text = text_at(content, 0);
  }
  return input;
}

}  // namespace multistage::r
