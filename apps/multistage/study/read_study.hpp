#pragma once

#include <string>

#include "io/text_reader.hpp"
#include "study/study.hpp"

namespace multistage {
class Registry;
}

namespace multistage::app {

/// The study in a file, or on standard input if `path` is "-". Throws InputError, with file, line
/// and column, for anything that is not a valid study.
Study read_study(const std::string& path, const Registry& registry);

/// The same from a file whose `start` has been read.
Study read_study(TextReader file, std::string start, const Registry& registry);

/// The same from UTF-8 text, which messages call `source`.
Study parse_study(const std::string& text, const std::string& source, const Registry& registry);

}  // namespace multistage::app
