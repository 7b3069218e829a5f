#include <algorithm>
#include <array>
#include <cerrno>
#include <optional>

#include <boost/nowide/utf/utf.hpp>
#include <fmt/format.h>
#include <iconv.h>

#include <multistage/core/context.hpp>
#include <multistage/core/error.hpp>
#include <multistage/workflow/detail/text/text_reader.hpp>

namespace multistage::workflow {
namespace {

using namespace std::string_view_literals;
namespace utf = boost::nowide::utf;

constexpr std::size_t piece_size = 1 << 16;
constexpr auto utf8_mark = "\xef\xbb\xbf"sv;

using Signature = std::pair<std::string_view, const char*>;
constexpr std::array marks{Signature{"\xff\xfe\0\0"sv, "UTF-32LE"},
                           Signature{"\0\0\xfe\xff"sv, "UTF-32BE"},
                           Signature{"\xff\xfe", "UTF-16LE"}, Signature{"\xfe\xff", "UTF-16BE"}};
constexpr std::array other_formats{
    Signature{"PK\x03\x04", "a workbook or a zip archive, and not text"},
    Signature{"\xd0\xcf\x11\xe0",
              "an Excel 97-2003 workbook (.xls), or one with a password; save it as .xlsx with no "
              "password, or as CSV"},
    Signature{"$FL2@", "an SPSS data file (.sav); save it as CSV or .xlsx"},
    Signature{"$FL3@", "an SPSS data file (.zsav); save it as CSV or .xlsx"},
    Signature{"<stata_dta>", "a Stata data file (.dta); export it as CSV"},
    Signature{"PAR1\x15", "a Parquet file; write it as CSV"},
    Signature{"\x1f\x8b", "compressed; unpack it, or pipe it in from zcat"}};

/// The encoding that the place of the zero bytes shows, where no mark does.
const char* wide_encoding(std::string_view bytes) {
  bytes = bytes.substr(0, 256);
  std::array<std::size_t, 4> zeros{};
  for (std::size_t i = 0; i < bytes.size(); ++i) zeros[i % 4] += bytes[i] == 0 ? 1 : 0;
  const std::size_t units = bytes.size() / 4;
  if (units > 0 && zeros[3] == units && zeros[2] > units / 2 && zeros[0] <= units / 2)
    return "UTF-32LE";
  if (units > 0 && zeros[0] == units && zeros[1] > units / 2 && zeros[3] <= units / 2)
    return "UTF-32BE";
  const std::size_t even = zeros[0] + zeros[2];
  const std::size_t odd = zeros[1] + zeros[3];
  if (odd > units && even < odd / 4 + 1) return "UTF-16LE";
  if (even > units && odd < even / 4 + 1) return "UTF-16BE";
  return nullptr;
}

/// The length of the whole characters; nothing if the bytes are not UTF-8.
std::optional<std::size_t> utf8_length(std::string_view bytes, bool last) {
  char all_bits = 0;
  for (const char c : bytes) all_bits |= c;
  if ((all_bits & 0x80) == 0) return bytes.size();
  for (const auto* at = bytes.begin(); at != bytes.end();) {
    const auto* const start = at;
    const auto point = utf::utf_traits<char>::decode(at, bytes.end());
    if (point == utf::incomplete && !last) return start - bytes.begin();
    if (point == utf::illegal || point == utf::incomplete) return std::nullopt;
  }
  return bytes.size();
}

}  // namespace

void read_bytes(const Source& source, std::size_t count, std::string& bytes) {
  throw_if_cancelled();
  std::istream& stream = source.stream();
  if (stream.eof()) return;
  const std::size_t kept = bytes.size();
  bytes.resize(kept + count);
  stream.read(bytes.data() + kept, static_cast<std::streamsize>(count));
  if (stream.bad())
    throw std::runtime_error(fmt::format("could not read all of '{}'", source.name()));
  bytes.resize(kept + stream.gcount());
}

void TextReader::refuse(std::string_view why) const {
  throw InputError(fmt::format("{}: the file is {}", name(), why));
}

void TextReader::convert_from(const char* encoding) {
  encoding_ = encoding;
  iconv_t converter = ::iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    refuse(fmt::format("in {}, which this system cannot convert; save it as UTF-8", encoding));
  }
  converter_.reset(converter, ::iconv_close);
}

void TextReader::recognise() {
  started_ = true;
  for (const auto& [signature, remedy] : other_formats) {
    if (bytes_.starts_with(signature)) refuse(remedy);
  }
  while (bytes_.starts_with(utf8_mark)) bytes_.erase(0, utf8_mark.size());
  for (const auto& [mark, encoding] : marks) {
    if (!bytes_.starts_with(mark)) continue;
    bytes_.erase(0, mark.size());
    return convert_from(encoding);
  }
  if (const char* encoding = wide_encoding(bytes_)) return convert_from(encoding);
  if (other_encoding_) convert_from(other_encoding_->c_str());
}

std::string TextReader::decode(bool last) {
  if (!converter_) {
    if (const auto length = utf8_length(bytes_, last)) {
      std::string text = bytes_.substr(0, *length);
      bytes_.erase(0, *length);
      return text;
    }
    convert_from(guess);
  }
  std::string text(3 * bytes_.size(), '\0');
  char* from = bytes_.data();
  char* to = text.data();
  std::size_t unread = bytes_.size();
  std::size_t room = text.size();
  ::iconv(converter_.get(), &from, &unread, &to, &room);
  // Five bytes have no character in Windows-1252, and are common in other code pages. As in Windows
  // itself, each stands for the control character of its number.
  while (unread > 0 && errno == EILSEQ && encoding_ == guess) {
    *to++ = '\xc2';
    *to++ = *from++;
    room -= 2;
    --unread;
    ::iconv(converter_.get(), &from, &unread, &to, &room);
  }
  if (unread > 0 && (last || errno != EINVAL)) {
    refuse(fmt::format("not valid text in {}; save it as UTF-8", encoding_));
  }
  bytes_.erase(0, bytes_.size() - unread);
  text.resize(text.size() - room);
  return text;
}

bool TextReader::append_to(std::string& text) {
  const std::istream& stream = source_.stream();
  if (started_ && stream.eof()) return false;
  read_bytes(source_, piece_size, bytes_);
  if (!started_) recognise();

  std::string piece = decode(stream.eof());
  if (piece.find('\0') != std::string::npos) refuse("not text; save it as plain text, in UTF-8");
  if (stream.eof() && piece.ends_with('\x1a')) piece.pop_back();  // The DOS end-of-file mark.
  if (after_return_ || piece.find('\r') != std::string::npos) {
    auto kept_end = piece.begin();
    for (const char c : piece) {
      if (c != '\n' || !after_return_) *kept_end++ = c == '\r' ? '\n' : c;
      after_return_ = c == '\r';
    }
    piece.erase(kept_end, piece.end());
  }
  text += piece;
  return true;
}

void TextReader::read_rest(std::string& text, std::size_t max_bytes, std::string_view kind) {
  while (append_to(text)) {
    if (text.size() > max_bytes) {
      refuse(fmt::format("over {} MiB, the limit for {}; check that it is the right file",
                         max_bytes >> 20, kind));
    }
  }
}

}  // namespace multistage::workflow
