#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"

namespace waypost::cli {

// Steps through a text file whose lines are words and numbers, passing over blank lines and
// comments. Its errors name the file and the line.
class FieldReader {
 public:
  FieldReader(std::string name, std::string_view bytes);

  // False at the end of the file.
  bool Next();
  size_t line() const { return line_; }
  const std::vector<std::string>& fields() const { return fields_; }
  // Whether the first field is this, in any case.
  bool StartsWith(const char* word) const;

  // Moves to the next line, which must start with `key`.
  absl::Status Expect(const char* key);
  // The same for a line that is `key` and a whole number.
  absl::StatusOr<uint32_t> ExpectWhole(const char* key, uint32_t least, uint32_t most);
  // Fields of this line, which must exist.
  absl::StatusOr<double> Number(size_t field, const char* what) const;
  absl::StatusOr<uint32_t> Whole(size_t field, const char* what, uint32_t least,
                                 uint32_t most) const;
  // All that follows the first field, such as a path with spaces in it.
  std::string Rest() const;

  absl::Status Invalid(const std::string& cause) const;

 private:
  const std::string name_;
  const std::vector<std::string> lines_;
  size_t line_ = 0;
  std::vector<std::string> fields_;
};

}  // namespace waypost::cli
