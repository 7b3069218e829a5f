#pragma once

#include <string>

#include <multistage/workflow/detail/text/text_reader.hpp>
#include <multistage/workflow/study.hpp>

namespace multistage::workflow {

/// `read_study`, from a file whose `start` has been read.
Study read_rest_of_study(TextReader file, std::string start, const Registry& registry);

/// The same from UTF-8 text, which messages call `source`.
Study parse_study(const std::string& text, const std::string& source, const Registry& registry);

}  // namespace multistage::workflow
