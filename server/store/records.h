#pragma once

// What a store holds. docs/architecture.md describes how they fit together.

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace waypost::store {

inline constexpr uint64_t kFormatVersion = 5;
// A key is remembered for at least this many further edits of its graph.
inline constexpr uint64_t kKeySteps = 65536;
// A removal stays in the feed of changes for this many commits.
inline constexpr uint64_t kRemovalCommits = 65536;

// A graph's state at one time: an image if it has no parent, and otherwise a difference from that,
// or an update of its tiles. What it stands for never changes. It lives while a head or another
// layer names it.
struct StoredLayer {
  uint64_t id = 0;
  uint64_t parent = 0;
  std::string bytes;
};

// The difference that leads to `step`, from the entry before or else from the head's layer.
struct LogEntry {
  // Tells it from another entry for the same step. Never 0.
  uint64_t Digest() const;
  uint64_t step = 0;
  std::string bytes;
};

struct EditKey {
  std::string key;
  uint64_t fingerprint = 0;
  uint64_t step = 0;
};

// The current state of a name. Steps count a history's versions from 1.
struct Head {
  uint64_t VersionOf(uint64_t some_step) const { return version - step + some_step; }
  bool is_instance() const { return !parent.empty(); }

  std::string name;
  // New with each upload or fork. Its column is `line`.
  uint64_t history = 0;
  uint64_t version = 0;
  uint64_t step = 1;
  // The state at `layer_step`; the log holds the rest.
  uint64_t layer = 0;
  uint64_t layer_step = 1;
  // The state at step 1. For an instance, that of its parent when it was forked or rebased.
  uint64_t origin = 0;
  // What the log has cost so far, by which compaction is timed.
  uint64_t log_weight = 0;

  // For an instance. The root is the name of the upload that it comes from.
  std::string parent;
  std::string root;
  uint64_t parent_version = 0;
  double expire_after_idle_seconds = 0;

  // Servers raise this to tell each other that the instance is not idle.
  uint64_t uses = 0;
  // The commit that last wrote it.
  uint64_t sequence = 0;
  // It fails its checksum, so only the name is to be trusted.
  bool damaged = false;
};

// The fields that have no column of their own. Decoding gives false for bytes that are not such.
std::string EncodeDetails(const Head& head);
bool DecodeDetails(std::string_view details, Head& head);

struct Removal {
  std::string name;
  uint64_t version = 0;
  bool expired = false;
};

struct Changes {
  // The last commit that they include.
  uint64_t sequence = 0;
  // The heads are all that there are, not only those that changed.
  bool complete = false;
  std::vector<Head> heads;
  std::vector<std::string> removed;
};

// One change to one name.
struct Write {
  enum class Kind : uint8_t {
    // Starts a history, in place of any other. Its version is raised past any that the name has
    // had.
    kCreate,
    // These need the head to be at `seen_version` of the same history, and the last at the same
    // uses.
    kAdvance,
    kDelete,
    kExpire,
    // Raises the head's uses.
    kTouch,
    // Sets or removes the portal that has the head's name. All portals together must be at
    // `seen_version`.
    kPortal,
  };

  bool removes() const {
    return kind == Kind::kPortal ? portal.empty() : kind == Kind::kDelete || kind == Kind::kExpire;
  }

  Kind kind = Kind::kCreate;
  // As it is to be. A commit sets its sequence, and may raise its version.
  Head head;
  // For kCreate, 0 means that the name is free, and nothing that any version will do.
  std::optional<uint64_t> seen_version = {};
  // Parents first.
  std::vector<StoredLayer> layers = {};
  std::vector<LogEntry> log = {};
  std::vector<EditKey> keys = {};
  // Encoded, or empty to remove it.
  std::string portal = {};
};

// For a history or layer: random, and never 0.
uint64_t NewStoreId();

// A new graph starts above the highest version deleted in its name's bucket, so no name has a
// version twice. Names share buckets, so that they stay few however many instances come and go.
uint64_t FloorBucket(const std::string& name);

}  // namespace waypost::store
