#pragma once

#include <memory>
#include <string>
#include <utility>

#include "server/index/hierarchy.h"

namespace waypost {

// Two hierarchies of one view: a fast one that answers, and a local one that takes its place at the
// first edit.
class PairedHierarchy final : public NodeHierarchy {
 public:
  // `fast` is a NodeHierarchy.
  PairedHierarchy(std::unique_ptr<const Hierarchy> fast, std::unique_ptr<const Hierarchy> local)
      : fast_(std::move(fast)), local_(std::move(local)) {}

  Finding Find(NodeId start, std::span<const Target> targets, uint64_t max_expansions,
               Scratch& scratch, Route* route) const override {
    return static_cast<const NodeHierarchy&>(*fast_).Find(start, targets, max_expansions, scratch,
                                                          route);
  }
  std::unique_ptr<const Hierarchy> Reweighted(const View& after, const Delta& delta,
                                              uint64_t max_work) const override {
    return local_->Reweighted(after, delta, max_work);
  }
  Repair local_repair() const override { return Repair::kEagerly; }
  size_t bytes() const override { return fast_->bytes() + local_->bytes(); }
  std::string method() const override {
    return fast_->method() + ", and " + local_->method() + " for edits";
  }

 private:
  std::unique_ptr<const Hierarchy> fast_;
  std::unique_ptr<const Hierarchy> local_;
};

}  // namespace waypost
