#pragma once

#include <istream>
#include <memory>
#include <string>
#include <string_view>

namespace multistage::workflow {

/// The bytes of a study, a plan or data, in any encoding that the manual lists. They are read once.
class Source {
 public:
  /// `name` is what messages and reports call it.
  Source(std::string_view bytes, std::string name);
  /// The stream must outlive this. Throws InputError if it has failed already, as one does that
  /// could not be opened.
  Source(std::istream& stream, std::string name);
  Source(std::shared_ptr<std::istream> stream, std::string name);

  const std::string& name() const { return name_; }
  std::istream& stream() const { return *stream_; }

 private:
  std::shared_ptr<std::istream> stream_;
  std::string name_;
};

}  // namespace multistage::workflow
