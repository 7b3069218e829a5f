#include <cstdlib>

#include <expat.h>
#include <fmt/format.h>

#include <multistage/workflow/detail/workbook/limits.hpp>
#include <multistage/workflow/detail/workbook/xml_reader.hpp>

namespace multistage::workflow {
namespace {

constexpr int max_xml_depth = 64;
/// Expat remembers every name that it meets. A workbook has few, and needs a small part of this.
constexpr std::size_t max_parser_bytes = 32 << 20;

/// By the parser that is at work on this thread, in all.
thread_local std::size_t* bytes_allocated = nullptr;

bool may_allocate(std::size_t size) {
  return bytes_allocated == nullptr || (*bytes_allocated += size) <= max_parser_bytes;
}

constexpr XML_Memory_Handling_Suite counted_memory{
    [](std::size_t size) { return may_allocate(size) ? std::malloc(size) : nullptr; },
    [](void* old, std::size_t size) {
      return may_allocate(size) ? std::realloc(old, size) : nullptr;
    },
    [](void* old) { std::free(old); }};

std::string_view without_prefix(std::string_view name) { return name.substr(name.find(':') + 1); }

}  // namespace

std::string_view XmlAttributes::operator[](std::string_view name) const {
  for (const char** pair = pairs_; *pair != nullptr; pair += 2) {
    if (without_prefix(pair[0]) == name) return pair[1];
  }
  return {};
}

struct XmlReader::Parser {
  XmlReader& reader;
  std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> expat{
      XML_ParserCreate_MM(nullptr, &counted_memory, nullptr), XML_ParserFree};
  std::exception_ptr failure;
  std::size_t bytes_since_event = 0;
  std::size_t allocated = 0;
  int depth = 0;
  bool has_ended = false;

  /// No exception may pass through Expat, which is C.
  template <class Handle>
  static void on_event(void* self, const Handle& handle) {
    Parser& parser = *static_cast<Parser*>(self);
    parser.bytes_since_event = 0;
    try {
      if (!parser.failure) handle(parser);
    } catch (...) {
      parser.failure = std::current_exception();
      XML_StopParser(parser.expat.get(), XML_FALSE);
    }
  }
};

XmlReader::XmlReader(ZipArchive& archive) : archive_(archive), parser_(new Parser{*this}) {
  XML_Parser expat = parser_->expat.get();
  if (expat == nullptr) throw std::bad_alloc();
  XML_SetUserData(expat, parser_.get());
  XML_SetStartElementHandler(expat, [](void* self, const char* name, const char** attributes) {
    Parser::on_event(self, [&](Parser& parser) {
      if (++parser.depth > max_xml_depth) refuse_damaged_workbook("its XML is nested too deeply");
      parser.reader.on_start(without_prefix(name), XmlAttributes(attributes));
    });
  });
  XML_SetEndElementHandler(expat, [](void* self, const char* name) {
    Parser::on_event(self, [&](Parser& parser) {
      --parser.depth;
      parser.reader.on_end(without_prefix(name));
    });
  });
  XML_SetCharacterDataHandler(expat, [](void* self, const char* text, int length) {
    Parser::on_event(self, [&](Parser& parser) {
      parser.reader.on_text({text, static_cast<std::size_t>(length)});
    });
  });
  // It could define entities that grow without bound.
  XML_SetStartDoctypeDeclHandler(expat, [](void* self, const char*, const char*, const char*, int) {
    Parser::on_event(self,
                     [](Parser&) { refuse_damaged_workbook("its XML declares a document type"); });
  });
}

XmlReader::~XmlReader() = default;

bool XmlReader::read_piece() {
  Parser& parser = *parser_;
  if (parser.has_ended) return false;
  const std::string_view piece = archive_.read();
  parser.has_ended = piece.empty();
  if ((parser.bytes_since_event += piece.size()) > max_element_bytes)
    refuse_damaged_workbook("its XML has a tag of over 1 MiB");
  bytes_allocated = &parser.allocated;
  const XML_Status status = XML_Parse(parser.expat.get(), piece.data(),
                                      static_cast<int>(piece.size()), parser.has_ended ? 1 : 0);
  bytes_allocated = nullptr;
  if (parser.failure) std::rethrow_exception(parser.failure);
  if (status != XML_STATUS_OK)
    refuse_damaged_workbook(fmt::format("its XML is not valid ({})",
                                        XML_ErrorString(XML_GetErrorCode(parser.expat.get()))));
  return true;
}

void XmlReader::read_all() {
  while (read_piece()) {
  }
}

}  // namespace multistage::workflow
