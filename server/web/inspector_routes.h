#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "server/web/route.h"

namespace waypost {

struct InspectorFile {
  std::string_view name;
  std::string_view bytes;
};

// The files of server/web/inspector. The build writes this function; see cmake/embed.cmake.
std::span<const InspectorFile> InspectorFiles();

// The page at /, and its files under /inspector/. They hold nothing of the graphs, so are public.
std::vector<WebRoute> InspectorRoutes();

}  // namespace waypost
