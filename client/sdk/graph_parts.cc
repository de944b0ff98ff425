#include "client/sdk/graph_parts.h"

#include <google/protobuf/util/field_mask_util.h>

namespace waypost::sdk {
namespace {

using google::protobuf::FieldDescriptor;
using google::protobuf::Message;
using google::protobuf::util::FieldMaskUtil;

// The most that a tag and a length add to an item of a list.
constexpr size_t kItemOverhead = 5;

std::vector<const FieldDescriptor*> FieldsSet(const Message& message) {
  std::vector<const FieldDescriptor*> fields;
  message.GetReflection()->ListFields(message, &fields);
  return fields;
}

void CopyField(const Message& from, const FieldDescriptor& field, Message& to) {
  google::protobuf::FieldMask mask;
  mask.add_paths(field.name());
  FieldMaskUtil::MergeMessageTo(from, mask, {}, &to);
}

// Calls `visit(item, bytes)` until it returns false, and says whether it never did.
template <typename Visit>
bool ForEachItem(const Message& owner, const FieldDescriptor* list, Visit visit) {
  const google::protobuf::Reflection& reflection = *owner.GetReflection();
  const int size = reflection.FieldSize(owner, list);
  for (int i = 0; i < size; ++i) {
    const Message& item = reflection.GetRepeatedMessage(owner, list, i);
    if (!visit(item, item.ByteSizeLong() + kItemOverhead)) return false;
  }
  return true;
}

}  // namespace

GraphParts::GraphParts(const v1::Graph& graph) : graph_(graph) {
  const auto sort_field = [this](const Message& owner, const Field* field, Message& head) {
    if (!field->is_repeated() || field->message_type() == nullptr ||
        field->message_type() == v1::AreaType::descriptor()) {
      CopyField(owner, *field, head);
      return;
    }
    lists_.push_back({&owner, field});
    ForEachItem(owner, field, [this](const Message& /*item*/, size_t bytes) {
      total_bytes_ += bytes;
      return true;
    });
  };
  for (const Field* field : FieldsSet(graph)) {
    if (field->number() != graph.kind_case()) {
      sort_field(graph, field, head_);
      continue;
    }
    kind_field_ = field;
    const Message& kind = v1::Graph::GetReflection()->GetMessage(graph, field);
    Message& head_kind = *v1::Graph::GetReflection()->MutableMessage(&head_, field);
    for (const Field* inner : FieldsSet(kind)) sort_field(kind, inner, head_kind);
  }
}

void GraphParts::Send(UploadSink sink) const {
  v1::UploadGraphRequest request;
  v1::Graph& part = *request.mutable_part();
  part = head_;
  size_t part_bytes = 0;
  for (const List& list : lists_) {
    const bool open = ForEachItem(*list.owner, list.field, [&](const Message& item, size_t bytes) {
      if (part_bytes > 0 && part_bytes + bytes > kMessageBytes) {
        if (!sink(request, part_bytes)) return false;
        part.Clear();
        part_bytes = 0;
      }
      // Even a part that holds only doors names its kind.
      Message* kind = kind_field_ == nullptr
                          ? nullptr
                          : v1::Graph::GetReflection()->MutableMessage(&part, kind_field_);
      Message* owner = list.owner == &graph_ ? &part : kind;
      owner->GetReflection()->AddMessage(owner, list.field)->CopyFrom(item);
      part_bytes += bytes;
      return true;
    });
    if (!open) return;
  }
  sink(request, part_bytes);
}

}  // namespace waypost::sdk
