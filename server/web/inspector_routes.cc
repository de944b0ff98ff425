#include "server/web/inspector_routes.h"

#include <string>

namespace waypost {
namespace {

const char* ContentTypeOf(std::string_view name) {
  if (name.ends_with(".html")) return "text/html; charset=utf-8";
  if (name.ends_with(".css")) return "text/css; charset=utf-8";
  return name.ends_with(".svg") ? "image/svg+xml" : "text/javascript; charset=utf-8";
}

}  // namespace

std::vector<WebRoute> InspectorRoutes() {
  std::vector<WebRoute> routes;
  for (const InspectorFile& file : InspectorFiles()) {
    const std::string path =
        file.name == "index.html" ? "/" : "/inspector/" + std::string(file.name);
    routes.push_back({"GET", path, std::nullopt, [&file](const WebRequest& /*request*/) {
                        return WebReply{std::string(file.bytes), ContentTypeOf(file.name)};
                      }});
  }
  return routes;
}

}  // namespace waypost
