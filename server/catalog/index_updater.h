#pragma once

#include <memory>

#include "server/catalog/versions/snapshot.h"

namespace waypost {

// What the write path asks of whoever builds indexes. Thread-safe.
class IndexUpdater {
 public:
  virtual ~IndexUpdater() = default;

  // Runs after an edit is committed and before queries see it, so it must be quick.
  virtual void BeforePublishing(Snapshot& edited) = 0;
  // The same for an upload that takes the place of `old`, with which it may share most tiles.
  virtual void BeforeReplacing(Snapshot& old, Snapshot& upload) = 0;
  // Runs once queries see a new snapshot, whether it was uploaded, forked, edited or loaded.
  virtual void AfterPublishing(const std::shared_ptr<Snapshot>& snapshot) = 0;
};

}  // namespace waypost
