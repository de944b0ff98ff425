#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "server/graph/view.h"

namespace waypost {

// Labels the parts of a view that no move joins, in either direction. Different labels prove that
// there is no path; with one-way moves, equal ones do not prove that there is one. Immutable.
class Components {
 public:
  explicit Components(const View& view);
  // The same or, for a kind whose views know their own islands, one label for all.
  static std::shared_ptr<const Components> Quick(const View& view);

  // Whether the labels hold in every version.
  bool lasting() const { return lasting_; }

  // The agent can stand on `node`.
  uint32_t label(NodeId node) const { return lasting_ ? 0 : labels_[Member(node)]; }
  size_t bytes() const { return HeapBytes(labels_, first_run_, run_ends_); }

 private:
  Components() = default;
  // A grid is labelled by runs of open cells in a row, which are far fewer than its cells.
  uint32_t Member(NodeId node) const;
  void Survey(const GridView& view);
  template <typename AnyView>
  void Survey(const AnyView& view);

  std::vector<uint32_t> labels_;
  bool lasting_ = false;
  const Grid* grid_ = nullptr;
  std::vector<uint32_t> first_run_;  // By row.
  std::vector<int> run_ends_;        // The column after each run.
};

}  // namespace waypost
