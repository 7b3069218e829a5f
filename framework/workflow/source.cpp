#include <sstream>

#include <multistage/core/error.hpp>
#include <multistage/workflow/source.hpp>

namespace multistage::workflow {

Source::Source(std::string_view bytes, std::string name)
    : Source(std::make_shared<std::istringstream>(std::string(bytes)), std::move(name)) {}

Source::Source(std::istream& stream, std::string name)
    : Source(std::shared_ptr<std::istream>(&stream, [](std::istream*) {}), std::move(name)) {}

Source::Source(std::shared_ptr<std::istream> stream, std::string name)
    : stream_(std::move(stream)), name_(std::move(name)) {
  if (!stream_ || !*stream_)
    throw InputError("cannot read '" + name_ + "'; check its name and permissions");
}

}  // namespace multistage::workflow
