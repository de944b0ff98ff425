#pragma once

// Spells values for people.

#include <cstdint>
#include <string>

#include "waypost/v1/common.pb.h"

namespace waypost::cli {

// "1,234,567".
std::string FormatCount(uint64_t count);
// "1 query" or "2,000 queries".
std::string FormatCount(uint64_t count, const std::string& one, const std::string& many);
// To six decimals, with no trailing zeros.
std::string FormatNumber(double number);
// "1.5 MiB".
std::string FormatBytes(uint64_t bytes);
// "12.3 ms".
std::string FormatSeconds(double seconds);
std::string FormatNanos(uint64_t nanos);
// As it is typed: "3,4", or "3,4,5" if z is not 0.
std::string FormatPosition(double x, double y, double z);
std::string FormatPosition(const v1::Point& point);
std::string FormatNode(uint64_t id, const std::string& name);
std::string FormatPlace(const v1::Location& place);
// "swim,door,bit16"; empty for none.
std::string FormatAbilities(uint32_t mask);

// "every-node" for PATH_SHAPE_EVERY_NODE, and the number for a value that has no name here.
std::string EnumWord(const google::protobuf::EnumDescriptor& type, int number);
template <typename Enum>
std::string EnumWord(Enum value) {
  return EnumWord(*google::protobuf::GetEnumDescriptor<Enum>(), value);
}

}  // namespace waypost::cli
