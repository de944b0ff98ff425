#include "server/catalog/lost_writes.h"

#include "common/status_macros.h"

namespace waypost {

absl::StatusOr<bool> HasLostWrites(store::Reader& reader, const GraphEntry& held,
                                   const std::optional<store::Head>& stored,
                                   uint64_t seen_sequence) {
  const store::Head& old = held.head;
  if (old.damaged || (stored && stored->damaged)) return false;
  if (!stored) {
    ASSIGN_OR_RETURN(const auto removal, reader.FindRemoval(old.name, old.sequence));
    if (removal) return false;
    // The record of a deletion is kept only so long.
    ASSIGN_OR_RETURN(const uint64_t sequence, reader.ReadSequence());
    return sequence < seen_sequence + store::kRemovalCommits;
  }
  if (stored->sequence < old.sequence || stored->version < old.version) return true;
  if (stored->history != old.history) return stored->version == old.version;
  // Only a use of an instance writes its head without a new version.
  if (stored->version == old.version && stored->sequence != old.sequence &&
      stored->uses == old.uses)
    return true;
  if (held.last_change == 0 || stored->layer != old.layer) return false;
  // Another edit may have been given the same version, and even the same commit number.
  ASSIGN_OR_RETURN(const uint64_t digest, reader.FindDigest(old.history, old.step));
  return digest != held.last_change;
}

}  // namespace waypost
