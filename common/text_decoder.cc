#include "common/text_decoder.h"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <memory>
#include <optional>

#include "absl/strings/str_cat.h"
#include "common/status_macros.h"
#include "common/utf8.h"

namespace waypost {
namespace {

using std::string_view_literals::operator""sv;

constexpr size_t kSampleBytes = 4096;
constexpr std::string_view kUtf8Mark = "\xEF\xBB\xBF";
constexpr char kDosEndOfFile = '\x1A';

struct Encoding {
  const char* name;
  size_t unit_bytes;
  std::string_view mark;
};

constexpr Encoding kWindows1252{"CP1252", 1, ""};
constexpr Encoding kUtf16Little{"UTF-16LE", 2, "\xFF\xFE"};
constexpr Encoding kUtf16Big{"UTF-16BE", 2, "\xFE\xFF"};
constexpr Encoding kUtf32Little{"UTF-32LE", 4, "\xFF\xFE\0\0"sv};
constexpr Encoding kUtf32Big{"UTF-32BE", 4, "\0\0\xFE\xFF"sv};
// UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
constexpr std::array kWideEncodings{kUtf32Little, kUtf32Big, kUtf16Little, kUtf16Big};

bool IsBinaryCode(unsigned char code) { return code < '\t' || (code > '\r' && code < ' '); }

// Without a mark, UTF-16 shows in the zero high bytes of its many ASCII characters.
bool LooksLikeUtf16(std::string_view sample, size_t high_byte) {
  size_t narrow = 0;
  for (size_t unit = 0; unit + 1 < sample.size(); unit += 2) {
    if (sample[unit + high_byte] != '\0') continue;
    if (IsBinaryCode(static_cast<unsigned char>(sample[unit + 1 - high_byte]))) return false;
    ++narrow;
  }
  return narrow > sample.size() / 8;
}

// A table of small numbers has the same zeros, but also has control codes.
bool LooksLikeUtf32(std::string_view sample, size_t low_byte) {
  constexpr size_t kLeastBytes = 32;
  size_t narrow = 0;
  for (size_t at = 0; at + 4 <= sample.size(); at += 4) {
    const std::string_view unit = sample.substr(at, 4);
    if (unit[3 - low_byte] != '\0') return false;
    if (unit.substr(low_byte == 0 ? 1 : 0, 3) != "\0\0\0"sv) continue;
    if (IsBinaryCode(static_cast<unsigned char>(unit[low_byte]))) return false;
    ++narrow;
  }
  return sample.size() >= kLeastBytes && narrow > sample.size() / 8;
}

std::optional<Encoding> FindWideEncoding(std::string_view bytes) {
  for (const Encoding& encoding : kWideEncodings) {
    if (bytes.starts_with(encoding.mark)) return encoding;
  }
  const std::string_view sample = bytes.substr(0, kSampleBytes);
  if (LooksLikeUtf32(sample, 0)) return kUtf32Little;
  if (LooksLikeUtf32(sample, 3)) return kUtf32Big;
  if (LooksLikeUtf16(sample, 1)) return kUtf16Little;
  if (LooksLikeUtf16(sample, 0)) return kUtf16Big;
  return std::nullopt;
}

bool IsUtf8(std::string_view text) {
  // Nearly every large file is ASCII, which this loop proves many bytes at a time.
  unsigned char all_bits = 0;
  for (const char byte : text) all_bits |= static_cast<unsigned char>(byte);
  if (all_bits < 0x80) return true;

  while (const size_t size = Utf8CharacterSize(text)) text.remove_prefix(size);
  return text.empty();
}

// Western words have one or two accented letters in a row, and these seldom happen to form UTF-8.
std::optional<uint64_t> FindNonWesternLine(std::string_view text) {
  uint64_t line = 1;
  int run = 0;
  for (; !text.empty(); text.remove_prefix(1)) {
    if (text[0] == '\n') ++line;
    run = static_cast<unsigned char>(text[0]) >= 0x80 ? run + 1 : 0;
    if (run > 2 || Utf8CharacterSize(text) > 1) return line;
  }
  return std::nullopt;
}

absl::Status ConvertToUtf8(const Encoding& encoding, std::string& bytes) {
  iconv_t converter = iconv_open("UTF-8", encoding.name);
  if (reinterpret_cast<intptr_t>(converter) == -1) {
    return absl::InvalidArgumentError(absl::StrCat("this system's C library cannot read ",
                                                   encoding.name, "; save the file as UTF-8"));
  }
  const std::unique_ptr<void, int (*)(iconv_t)> closer(converter, iconv_close);

  std::string text;
  text.reserve(bytes.size() / encoding.unit_bytes);
  std::array<char, kSampleBytes> piece{};
  char* input = bytes.data();
  for (size_t left = bytes.size(); left > 0;) {
    char* output = piece.data();
    size_t room = piece.size();
    const bool done = iconv(converter, &input, &left, &output, &room) != static_cast<size_t>(-1);
    const int cause = done ? 0 : errno;
    text.append(piece.data(), output);
    if (cause == EINVAL) {
      return absl::InvalidArgumentError(absl::StrCat(
          "the ", encoding.name, " text ends inside a character; copy the file again"));
    }
    if (cause == EILSEQ) {
      // Harmless in a comment, and refused with its line anywhere else.
      text += "\uFFFD";
      input += encoding.unit_bytes;
      left -= encoding.unit_bytes;
    }
  }
  bytes = std::move(text);
  return absl::OkStatus();
}

void UnifyLineEnds(std::string& text) {
  size_t kept = text.find('\r');
  if (kept == std::string::npos) return;
  for (size_t at = kept; at < text.size();) {
    // Each run starts at a "\r", which is dropped before "\n" and otherwise stands for one.
    const size_t end = std::min(text.find('\r', at + 1), text.size());
    text[at] = '\n';
    if (at + 1 < end && text[at + 1] == '\n') ++at;
    std::string::traits_type::move(&text[kept], &text[at], end - at);
    kept += end - at;
    at = end;
  }
  text.resize(kept);
}

}  // namespace

bool IsText(std::string_view bytes) {
  if (FindWideEncoding(bytes)) return true;
  // Binary formats show a control code at once. Further on, a few may be litter in a label.
  constexpr size_t kSignatureBytes = 8;
  constexpr size_t kBytesPerStrayCode = 16;
  if (std::ranges::any_of(bytes.substr(0, kSignatureBytes), IsBinaryCode)) return false;
  const std::string_view sample = bytes.substr(0, kSampleBytes);
  const auto codes = static_cast<size_t>(std::ranges::count_if(sample, IsBinaryCode));
  return codes <= 1 + sample.size() / kBytesPerStrayCode;
}

absl::StatusOr<Decoded> DecodeText(std::string& bytes) {
  if (const std::optional<Encoding> wide = FindWideEncoding(bytes)) {
    RETURN_IF_ERROR(ConvertToUtf8(*wide, bytes));
  }
  // Tools that add a mark without looking leave several.
  size_t marks = 0;
  while (std::string_view(bytes).substr(marks).starts_with(kUtf8Mark)) marks += kUtf8Mark.size();
  bytes.erase(0, marks);
  if (bytes.ends_with(kDosEndOfFile)) bytes.pop_back();
  UnifyLineEnds(bytes);
  if (IsUtf8(bytes)) return Decoded{};
  const Decoded decoded{.guessed = true, .doubtful_line = FindNonWesternLine(bytes)};
  RETURN_IF_ERROR(ConvertToUtf8(kWindows1252, bytes));
  return decoded;
}

}  // namespace waypost
