#pragma once

// The primitive values of the stored format. A number is an unsigned LEB128, a real is the eight
// bytes of an IEEE double with the lowest first, and a text is a number and that many bytes.

#include <bit>
#include <cstdint>
#include <cstring>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "server/graph/types.h"

namespace waypost::store {

static_assert(std::endian::native == std::endian::little, "reals are copied as they are");

class ByteWriter {
 public:
  void Number(uint64_t value) {
    for (; value >= 0x80; value >>= 7) bytes_.push_back(static_cast<char>(value | 0x80));
    bytes_.push_back(static_cast<char>(value));
  }
  void Flag(bool value) { Number(value ? 1 : 0); }
  // A value that is near `reference`, as their difference in zigzag form.
  void Near(uint64_t value, uint64_t reference) {
    const uint64_t difference = value - reference;
    Number((difference << 1) ^ (0 - (difference >> 63)));
  }
  void Word(uint64_t value) { bytes_.append(reinterpret_cast<const char*>(&value), sizeof value); }
  void Real(double value) { Word(std::bit_cast<uint64_t>(value)); }
  void Position(const Point& point) {
    for (const double value : {point.x, point.y, point.z}) Real(value);
  }
  void Place(const Location& location) {
    const auto* position = std::get_if<Point>(&location);
    Flag(position != nullptr);
    position != nullptr ? Position(*position) : Number(std::get<uint64_t>(location));
  }
  void MaybeReal(std::optional<double> value) {
    Flag(value.has_value());
    if (value) Real(*value);
  }
  void Text(std::string_view text) {
    Number(text.size());
    bytes_.append(text);
  }

  // Appends `size` bytes for the caller to fill before the next write.
  char* Extend(size_t size) {
    bytes_.resize(bytes_.size() + size);
    return bytes_.data() + bytes_.size() - size;
  }

  void Reserve(size_t more) { bytes_.reserve(bytes_.size() + more); }
  std::string Take() { return std::move(bytes_); }

 private:
  std::string bytes_;
};

// After a read past the end or a failed requirement, ok() is false and every read gives zero.
class ByteReader {
 public:
  explicit ByteReader(std::string_view bytes) : rest_(bytes) {}

  bool ok() const { return ok_; }
  bool ended() const { return ok_ && rest_.empty(); }
  size_t remaining() const { return rest_.size(); }
  // Gives ok().
  bool Require(bool condition) {
    if (!condition) {
      ok_ = false;
      rest_ = {};
    }
    return ok_;
  }

  uint64_t Number() {
    uint64_t value = 0;
    for (int shift = 0; Require(!rest_.empty() && shift < 64); shift += 7) {
      const auto byte = static_cast<uint8_t>(rest_.front());
      rest_.remove_prefix(1);
      value |= uint64_t{byte & 0x7fU} << shift;
      if (byte < 0x80) return value;
    }
    return 0;
  }
  // A number that must be less than `end`.
  template <typename T = uint32_t>
  T Below(uint64_t end = uint64_t{std::numeric_limits<T>::max()} + 1) {
    const uint64_t value = Number();
    return Require(value < end) ? static_cast<T>(value) : T{0};
  }
  // How many items follow. Each takes a byte at least, which bounds the memory that this can claim.
  size_t Count() { return Below<size_t>(rest_.size() + 1); }
  bool Flag() { return Below(2) != 0; }
  uint64_t Near(uint64_t reference) {
    const uint64_t zigzag = Number();
    return reference + ((zigzag >> 1) ^ (0 - (zigzag & 1)));
  }
  uint32_t NearBelow(uint64_t reference, uint32_t end) {
    const uint64_t value = Near(reference);
    return Require(value < end) ? static_cast<uint32_t>(value) : 0;
  }
  uint64_t Word() {
    uint64_t value = 0;
    if (!Require(rest_.size() >= sizeof value)) return 0;
    std::memcpy(&value, rest_.data(), sizeof value);
    rest_.remove_prefix(sizeof value);
    return value;
  }
  double Real() { return std::bit_cast<double>(Word()); }
  double Finite() {
    const double value = Real();
    return Require(std::isfinite(value)) ? value : 0;
  }
  double Within(double min, double max) {
    const double value = Real();
    return Require(value >= min && value <= max) ? value : 0;
  }
  Point Position() { return {Finite(), Finite(), Finite()}; }
  Location Place() { return Flag() ? Location(Position()) : Location(Number()); }
  std::optional<double> MaybeReal() { return Flag() ? std::optional(Finite()) : std::nullopt; }
  std::string_view Text() { return Bytes(Count()); }
  std::string_view Bytes(size_t size) {
    if (!Require(size <= rest_.size())) return {};
    const std::string_view text = rest_.substr(0, size);
    rest_.remove_prefix(size);
    return text;
  }

 private:
  std::string_view rest_;
  bool ok_ = true;
};

}  // namespace waypost::store
