#pragma once

// Writes an index's arrays as they lie in memory, and reads them back. So only the program that
// wrote an archive can read it. A class lists its fields once, in a template that takes either.

#include <cstdint>
#include <istream>
#include <ostream>
#include <type_traits>
#include <vector>

namespace waypost {

class ArchiveWriter {
 public:
  explicit ArchiveWriter(std::ostream& out) : out_(out) {}

  template <typename... Fields>
  void operator()(const Fields&... fields) {
    (Field(fields), ...);
  }
  template <typename T>
  void Block(const T* values, size_t count) {
    static_assert(std::is_trivially_copyable_v<T>);
    out_.write(reinterpret_cast<const char*>(values),
               static_cast<std::streamsize>(count * sizeof(T)));
  }

 private:
  template <typename T>
  void Field(const T& value) {
    Block(&value, 1);
  }
  template <typename T>
  void Field(const std::vector<T>& values) {
    Field(uint64_t{values.size()});
    Block(values.data(), values.size());
  }

  std::ostream& out_;
};

// It trusts what it reads, so a checksum must have been compared first.
class ArchiveReader {
 public:
  explicit ArchiveReader(std::istream& in) : in_(in) {}

  // If not, what was read must not be used.
  bool ok() const { return in_.good(); }

  template <typename... Fields>
  void operator()(Fields&... fields) {
    (Field(fields), ...);
  }
  template <typename T>
  T Take() {
    T value{};
    Field(value);
    return ok() ? value : T{};
  }
  template <typename T>
  void Block(T* values, size_t count) {
    static_assert(std::is_trivially_copyable_v<T>);
    in_.read(reinterpret_cast<char*>(values), static_cast<std::streamsize>(count * sizeof(T)));
  }

 private:
  template <typename T>
  void Field(T& value) {
    Block(&value, 1);
  }
  template <typename T>
  void Field(std::vector<T>& values) {
    values.resize(Take<uint64_t>());
    Block(values.data(), values.size());
  }

  std::istream& in_;
};

}  // namespace waypost
