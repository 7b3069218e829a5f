#pragma once

#include <optional>

#include <multistage/workflow/source.hpp>

namespace multistage::workflow {

/// The text of a cell whose formula has no stored value.
inline constexpr std::string_view uncalculated_formula = "#NOT CALCULATED!";

inline constexpr std::string_view zip_signature = "PK\x03\x04";

struct Sheet {
  std::string name;
  Source csv;  ///< Unpacked as it is read. Reading it may throw InputError.
};

/// The sheet of this name, or else the only one with data, of the .xlsx workbook in `source`, from
/// which the bytes `start` have been taken. Throws InputError, which starts with the source's name.
Sheet open_sheet(const Source& source, std::string start, const std::optional<std::string>& name);

}  // namespace multistage::workflow
