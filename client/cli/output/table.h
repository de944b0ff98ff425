#pragma once

#include <string>
#include <vector>

namespace waypost::cli {

// Rows of text, printed in aligned columns.
class Table {
 public:
  using Row = std::vector<std::string>;

  // `alignment` has '<' for each column of words and '>' for each column of numbers. The default
  // suits labels and their values.
  explicit Table(std::string alignment = "<<");

  void Add(Row row);
  // To standard output.
  void Print() const;

 private:
  std::string alignment_;
  std::vector<size_t> widths_;
  std::vector<Row> rows_;
};

}  // namespace waypost::cli
