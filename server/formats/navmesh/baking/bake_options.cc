#include "server/formats/navmesh/baking/bake_options.h"

#include <google/protobuf/util/message_differencer.h>

#include <algorithm>
#include <set>
#include <string>
#include <utility>

#include "absl/strings/str_join.h"
#include "common/status_macros.h"
#include "server/formats/errors.h"
#include "server/formats/messages/edit_proto.h"
#include "server/formats/messages/shape_proto.h"
#include "server/formats/navmesh/baking/bake_layout.h"
#include "server/formats/text.h"

namespace waypost::formats {
namespace {

constexpr size_t kMostAreaVolumes = 65536;
using NamedAreas = google::protobuf::RepeatedPtrField<v1::NamedArea>;

BakeSettings SettingsOf(const v1::BakeOptions& options) {
  BakeSettings settings;
  if (options.has_agent_radius()) settings.agent_radius = options.agent_radius();
  if (options.has_agent_height()) settings.agent_height = options.agent_height();
  if (options.has_agent_climb()) settings.agent_climb = options.agent_climb();
  if (options.has_agent_slope()) settings.agent_slope = options.agent_slope();
  if (options.has_voxel_size()) settings.voxel_size = options.voxel_size();
  if (options.has_voxel_height()) settings.voxel_height = options.voxel_height();
  if (options.has_tile_size()) settings.tile_size = options.tile_size();
  return settings;
}

absl::Status AddVolume(const v1::AreaVolume& volume, BakeOptions& bake) {
  RETURN_IF_ERROR(CheckArea("area", volume.area()));
  ASSIGN_OR_RETURN(const Shape shape, FromProto(volume.shape()));
  ASSIGN_OR_RETURN(Solid solid, Solid::Of(shape, bake.up_axis));
  bake.volumes.push_back({std::move(solid), bake.up_axis, static_cast<uint8_t>(volume.area())});
  return absl::OkStatus();
}

absl::Status AddBakedLink(const v1::NamedLink& link, BakeOptions& bake) {
  ASSIGN_OR_RETURN(AddLink add, FromProto(link));
  RETURN_IF_ERROR(CheckMeshLink(add.link));
  if (link.name().empty()) {
    bake.links.push_back(add.link);
  } else {
    RETURN_IF_ERROR(CheckName("a link's", link.name()));
    bake.edits.emplace_back(std::move(add));
  }
  return absl::OkStatus();
}

absl::Status CheckNamesIn(const char* thing, const NamedAreas& areas,
                          const std::set<std::string>& names) {
  constexpr size_t kMostListed = 12;
  for (const v1::NamedArea& area : areas) {
    if (names.contains(area.name())) continue;
    std::vector<std::string> listed;
    for (const std::string& name : names) {
      if (listed.size() <= kMostListed)
        listed.push_back(listed.size() < kMostListed ? Quote(name) : "...");
    }
    return Invalid("no face has the ", thing, " ", Quote(area.name()), "; the level has ",
                   listed.empty() ? "none" : absl::StrJoin(listed, ", "));
  }
  return absl::OkStatus();
}

template <typename Message>
void AppendNew(const google::protobuf::RepeatedPtrField<Message>& given,
               google::protobuf::RepeatedPtrField<Message>& all) {
  for (const Message& item : given) {
    const auto same = [&](const Message& other) {
      return google::protobuf::util::MessageDifferencer::Equals(item, other);
    };
    all.erase(std::remove_if(all.begin(), all.end(), same), all.end());
    *all.Add() = item;
  }
}

}  // namespace

absl::StatusOr<BakeOptions> ReadBakeOptions(const v1::FileOptions& options) {
  if (!v1::UpAxis_IsValid(options.up_axis())) {
    return Invalid("up_axis is ", options.up_axis(), ", which is no value of UpAxis");
  }
  BakeOptions bake;
  bake.up_axis = options.up_axis() == v1::UP_AXIS_Z ? UpAxis::kZ : UpAxis::kY;
  bake.settings = SettingsOf(options.bake());
  RETURN_IF_ERROR(Prefixed(CheckBakeSettings(bake.settings), "bake."));
  for (const v1::NamedArea& named : options.area_materials()) {
    RETURN_IF_ERROR(CheckArea("area_materials.area", named.area()));
  }
  for (const v1::NamedArea& named : options.area_groups()) {
    RETURN_IF_ERROR(CheckArea("area_groups.area", named.area()));
  }
  RETURN_IF_ERROR(
      CheckRange("the number of area_volumes", options.area_volumes_size(), 0, kMostAreaVolumes));
  for (const v1::AreaVolume& volume : options.area_volumes()) {
    const size_t index = bake.volumes.size();
    RETURN_IF_ERROR(AtItem("area_volumes", index, AddVolume(volume, bake)));
  }
  for (int i = 0; i < options.links_size(); ++i) {
    RETURN_IF_ERROR(AtItem("links", static_cast<size_t>(i), AddBakedLink(options.links(i), bake)));
  }
  return bake;
}

void ApplyNamedAreas(const v1::FileOptions& options, Level& level) {
  if (options.area_materials().empty() && options.area_groups().empty()) return;
  level.areas.resize(level.triangles.size());
  for (size_t i = 0; i < level.parts.size(); ++i) {
    const Level::Part& part = level.parts[i];
    uint32_t area = 0;
    for (const v1::NamedArea& named : options.area_materials()) {
      if (named.name() == part.material) area = named.area();
    }
    for (const v1::NamedArea& named : options.area_groups()) {
      if (std::ranges::find(part.groups, named.name()) != part.groups.end()) area = named.area();
    }
    std::fill_n(level.areas.data() + part.first_triangle, level.EndOfPart(i) - part.first_triangle,
                static_cast<uint8_t>(area));
  }
}

absl::Status CheckAreaNames(const v1::FileOptions& options, const Level& level) {
  std::set<std::string> materials;
  std::set<std::string> groups;
  for (const Level::Part& part : level.parts) {
    if (!part.material.empty()) materials.insert(part.material);
    groups.insert(part.groups.begin(), part.groups.end());
  }
  RETURN_IF_ERROR(CheckNamesIn("material", options.area_materials(), materials));
  return CheckNamesIn("group or object", options.area_groups(), groups);
}

absl::StatusOr<v1::FileOptions> MergeBakeOptions(const std::string& stored,
                                                 const v1::FileOptions& given) {
  v1::FileOptions options;
  if (!options.ParseFromString(stored)) {
    return absl::DataLossError("the level's stored options are damaged; upload it again");
  }
  v1::BakeOptions bake = options.bake();
  bake.MergeFrom(given.bake());
  const bool turned = given.up_axis() != v1::UP_AXIS_UNSPECIFIED &&
                      (given.up_axis() == v1::UP_AXIS_Z) != (options.up_axis() == v1::UP_AXIS_Z);
  if (turned || SettingsOf(bake) != SettingsOf(options.bake())) {
    return Invalid(turned ? "up_axis" : "bake",
                   " must be as when the navmesh was baked, or the new tiles would not fit; leave "
                   "it out, or upload all of the level anew");
  }
  if (given.has_weld_distance()) options.set_weld_distance(given.weld_distance());
  AppendNew(given.area_materials(), *options.mutable_area_materials());
  AppendNew(given.area_groups(), *options.mutable_area_groups());
  AppendNew(given.area_volumes(), *options.mutable_area_volumes());
  *options.mutable_links() = given.links();
  return options;
}

}  // namespace waypost::formats
