#include "client/cli/output/table.h"

#include <algorithm>
#include <iostream>
#include <utility>

#include "common/printable.h"

namespace waypost::cli {

Table::Table(std::string alignment)
    : alignment_(std::move(alignment)), widths_(alignment_.size()) {}

void Table::Add(Row row) {
  row.resize(widths_.size());
  for (size_t i = 0; i < row.size(); ++i) {
    // A cell may hold a name that a stranger chose.
    row[i] = Escaped(row[i]);
    widths_[i] = std::max(widths_[i], row[i].size());
  }
  rows_.push_back(std::move(row));
}

void Table::Print() const {
  for (const Row& row : rows_) {
    std::string line;
    for (size_t i = 0; i < row.size(); ++i) {
      if (widths_[i] == 0) continue;
      const std::string padding(widths_[i] - row[i].size(), ' ');
      line += alignment_[i] == '<' ? row[i] + padding : padding + row[i];
      line += "  ";
    }
    line.erase(line.find_last_not_of(' ') + 1);
    std::cout << line << '\n';
  }
}

}  // namespace waypost::cli
