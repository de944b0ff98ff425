#include "server/web/web_server.h"

#include <httplib.h>
#include <openssl/ssl.h>
#include <pthread.h>
#include <sys/socket.h>

#include <algorithm>
#include <memory>
#include <thread>
#include <utility>

#include "absl/strings/str_cat.h"
#include "server/nav/status_macros.h"
#include "server/rpc/listen_address.h"
#include "server/rpc/status.h"
#include "server/web/http_connection.h"
#include "server/web/same_site.h"
#include "spdlog/spdlog.h"

namespace waypost {
namespace {

constexpr size_t kWebThreads = 16;

int HttpStatusOf(const absl::Status& status) {
  switch (status.code()) {
    case absl::StatusCode::kInvalidArgument:
    case absl::StatusCode::kFailedPrecondition:
    case absl::StatusCode::kOutOfRange:
      return 400;
    case absl::StatusCode::kUnauthenticated:
      return 401;
    case absl::StatusCode::kPermissionDenied:
      return 403;
    case absl::StatusCode::kNotFound:
      return 404;
    case absl::StatusCode::kAborted:
    case absl::StatusCode::kAlreadyExists:
      return 409;
    case absl::StatusCode::kResourceExhausted:
      return 429;
    case absl::StatusCode::kUnavailable:
      return 503;
    case absl::StatusCode::kDeadlineExceeded:
      return 504;
    default:
      return 500;
  }
}

// Serves one of the host's addresses.
class Listener final : public httplib::Server {
 public:
  // With a `local_host`, requests must name that or another local one.
  Listener(std::vector<WebRoute> routes, const AccessControl& access, std::string local_host)
      : routes_(std::move(routes)), access_(access), local_host_(std::move(local_host)) {
    new_task_queue = [] { return new httplib::ThreadPool(kWebThreads); };
    // The library's default is SO_REUSEPORT, with which two servers would silently share a port.
    set_socket_options([](socket_t descriptor) {
      const int on = 1;
      setsockopt(descriptor, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
    });
    // The library's own routing reads a request's body before anyone has checked its caller.
    set_pre_routing_handler([this](const httplib::Request& request, httplib::Response& response) {
      Respond(request, response);
      return HandlerResponse::Handled;
    });
    // Its own handler would send the exception's text.
    set_exception_handler([](const httplib::Request& /*request*/, httplib::Response& response,
                             const std::exception_ptr& /*error*/) { response.status = 500; });
  }

  // Returns the port, or -1.
  int Bind(const Endpoint& endpoint, uint16_t port) {
    std::string host = endpoint.address.substr(0, endpoint.address.rfind(':'));
    if (host.starts_with('[')) host = host.substr(1, host.size() - 2);
    const int bound = port == 0 ? bind_to_any_port(host) : bind_to_port(host, port) ? port : -1;
    // The library's backlog is five connections.
    return bound >= 0 && ::listen(svr_sock_, SOMAXCONN) == 0 ? bound : -1;
  }

 private:
  bool process_and_close_socket(socket_t descriptor) override {
    HttpConnection connection(descriptor, access_.tls());
    bool closed = false;
    const auto prepare = [&](httplib::Request& request) {
      request.ssl = connection.ssl();
      // Ranges let a short request ask for the same bytes thousands of times.
      request.ranges.clear();
    };
    return connection.Open() &&
           process_request(connection, /*close_connection=*/true, closed, prepare);
  }

  void Respond(const httplib::Request& request, httplib::Response& response) const {
    absl::StatusOr<WebReply> reply = Answer(request);
    if (!reply.ok()) {
      const std::string message = MessageOf(reply.status());
      spdlog::debug("refused an HTTP request from {}: {}", request.remote_addr, message);
      reply = WebReply{.body = message + "\n", .status = HttpStatusOf(reply.status())};
    }
    response.status = reply->status;
    if (reply->status == 401) response.set_header("WWW-Authenticate", "Bearer");
    response.set_header("Cache-Control", "no-store");
    response.set_header("X-Content-Type-Options", "nosniff");
    response.set_content(reply->body, reply->content_type);
  }

  absl::StatusOr<WebReply> Answer(const httplib::Request& request) const {
    const std::string host = request.get_header_value("Host");
    RETURN_IF_ERROR(CheckOrigin(request.get_header_value("Origin"), host));
    if (!local_host_.empty()) RETURN_IF_ERROR(CheckLocalHost(host, local_host_));

    const std::string method = request.method == "HEAD" ? "GET" : request.method;
    const auto route = std::ranges::find_if(routes_, [&](const WebRoute& each) {
      return each.method == method && each.path == request.path;
    });
    const absl::StatusOr<std::shared_ptr<const Grant>> grant = Identify(request);
    if (route != routes_.end() && !route->need) {
      return route->handle({request.params, grant.ok() ? grant->get() : nullptr});
    }
    RETURN_IF_ERROR(grant.status());
    if (route == routes_.end()) return NoSuchRoute();
    RETURN_IF_ERROR((*grant)->Check(*route->need));
    return route->handle({request.params, grant->get()});
  }

  absl::StatusOr<std::shared_ptr<const Grant>> Identify(const httplib::Request& request) const {
    if (access_.tls() && access_.tls()->mutual() &&
        SSL_get0_peer_certificate(request.ssl) == nullptr) {
      return absl::UnauthenticatedError("the server needs a client certificate");
    }
    return access_.Authenticate(request.get_header_value("Authorization"));
  }

  absl::Status NoSuchRoute() const {
    std::string message = "there is no such route; these are served:";
    for (const WebRoute& route : routes_)
      absl::StrAppend(&message, " ", route.method, " ", route.path);
    return absl::NotFoundError(message);
  }

  const std::vector<WebRoute> routes_;
  const AccessControl& access_;
  const std::string local_host_;
};

}  // namespace

absl::StatusOr<std::string> StartWebServer(const std::string& address,
                                           const std::vector<WebRoute>& routes,
                                           const AccessControl& access) {
  ASSIGN_OR_RETURN(const ListenAddress listen, ParseListenAddress(address));
  ASSIGN_OR_RETURN(const std::vector<Endpoint> endpoints,
                   FindFreeEndpoints(listen, "--http", access));
  int port = 0;
  for (const Endpoint& endpoint : endpoints) {
    // Another site has neither a token nor a certificate for the name that it points here.
    const bool only_local = endpoint.loopback && !access.tls() && !access.takes_tokens();
    auto listener = std::make_unique<Listener>(routes, access, only_local ? listen.host : "");
    port = listener->Bind(endpoint, listen.port);
    if (port < 0) {
      return absl::UnavailableError(
          absl::StrCat("cannot listen on ", endpoint.address, "; choose another --http"));
    }
    std::thread([listener = std::move(listener)] {
      pthread_setname_np(pthread_self(), "waypost-http");
      listener->listen_after_bind();
      spdlog::error("the HTTP port can accept no more connections");
    }).detach();
  }
  return absl::StrCat(listen.host, ":", port);
}

}  // namespace waypost
