#include "server/web/web_server.h"

#include <httplib.h>
#include <openssl/ssl.h>
#include <pthread.h>
#include <sys/socket.h>

#include <algorithm>
#include <atomic>
#include <memory>
#include <thread>
#include <utility>

#include "absl/strings/str_cat.h"
#include "common/status_macros.h"
#include "server/pool/quota.h"
#include "server/rpc/transport/listen_address.h"
#include "server/rpc/transport/status.h"
#include "server/web/http_connection.h"
#include "server/web/refusal.h"
#include "server/web/same_site.h"
#include "spdlog/spdlog.h"

namespace waypost {
namespace {

constexpr size_t kWebThreads = 48;
// Calls of the API may last, and must leave threads for the probes.
constexpr uint32_t kMostPosts = 32;
constexpr uint32_t kMostPostsPercent = 75;  // For one token.
// For the framing of chunks and forms.
constexpr uint64_t kBodySlackBytes = 4 << 20;

// The page may load nothing from elsewhere, and no other site may frame it.
constexpr char kContentPolicy[] =
    "default-src 'self'; img-src 'self' data: blob:; base-uri 'none'; form-action 'self'; "
    "frame-ancestors 'none'";

absl::Status ReadBody(const httplib::Request& request, const httplib::ContentReader& reader,
                      uint64_t max_bytes, const BodySink& sink) {
  // Without either header the library would wait for the caller to hang up.
  if (!request.has_header("Content-Length") && !request.has_header("Transfer-Encoding")) {
    return absl::OkStatus();
  }
  uint64_t bytes = 0;
  bool wanted = true;
  const auto take = [&](const char* data, size_t size) {
    bytes += size;
    return bytes <= max_bytes && (wanted = sink.take({data, size}));
  };
  const auto begin = [&](const httplib::MultipartFormData& part) {
    return wanted = sink.begin_file(part.filename.empty() ? part.name : part.filename);
  };
  const bool whole = request.is_multipart_form_data() ? reader(begin, take) : reader(take);
  if (bytes > max_bytes) {
    return absl::ResourceExhaustedError(
        absl::StrCat("the request's body passes the limit of ", max_bytes, " bytes"));
  }
  if (whole || !wanted) return absl::OkStatus();
  return absl::InvalidArgumentError("the request's body is malformed, cut short or too slow");
}

// Serves one of the host's addresses.
class Listener final : public httplib::Server {
 public:
  Listener(std::vector<WebRoute> routes, const AccessControl& access, std::string host,
           bool loopback)
      : routes_(std::move(routes)), access_(access), host_(std::move(host)), loopback_(loopback) {
    new_task_queue = [] { return new httplib::ThreadPool(kWebThreads); };
    // The library's default is SO_REUSEPORT, with which two servers would silently share a port.
    set_socket_options([](socket_t descriptor) {
      const int on = 1;
      setsockopt(descriptor, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
    });
    // The library's own routing reads a request's body before anyone has checked its caller.
    set_pre_routing_handler([this](const httplib::Request& request, httplib::Response& response) {
      if (request.method == "POST" && Admit(request).ok()) return HandlerResponse::Unhandled;
      Respond(request, nullptr, response);
      return HandlerResponse::Handled;
    });
    Post(".*",
         [this](const httplib::Request& request, httplib::Response& response,
                const httplib::ContentReader& reader) { Respond(request, &reader, response); });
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
  struct Admission {
    const WebRoute* route;
    std::shared_ptr<const Grant> grant;
  };

  bool process_and_close_socket(socket_t descriptor) override {
    HttpConnection connection(descriptor, access_.tls().get());
    std::optional<Quota::Hold> post;
    connection_ = &connection;
    post_ = &post;
    bool closed = false;
    const auto prepare = [&](httplib::Request& request) {
      request.ssl = connection.ssl();
      // Ranges let a short request ask for the same bytes thousands of times.
      request.ranges.clear();
      // The library's Brotli takes seconds for each megabyte.
      request.headers.erase("Accept-Encoding");
    };
    const bool served = connection.Open() &&
                        process_request(connection, /*close_connection=*/true, closed, prepare);
    post_ = nullptr;
    connection_ = nullptr;
    return served;
  }

  void Respond(const httplib::Request& request, const httplib::ContentReader* reader,
               httplib::Response& response) {
    absl::StatusOr<WebReply> reply = Answer(request, reader);
    if (!reply.ok()) {
      spdlog::debug("refused an HTTP request from {}: {}", request.remote_addr,
                    MessageOf(reply.status()));
      reply = Refusal(reply.status(), request.path);
      if (request.method == "POST") connection_->Linger();
    }
    response.status = reply->status;
    if (reply->status == 401) response.set_header("WWW-Authenticate", "Bearer");
    response.set_header("Cache-Control", "no-store");
    response.set_header("X-Content-Type-Options", "nosniff");
    response.set_header("Content-Security-Policy", kContentPolicy);
    if (!reply->more) return response.set_content(reply->body, reply->content_type);
    const std::string type = reply->content_type;
    response.set_chunked_content_provider(
        type, [rest = *std::move(reply)](size_t /*offset*/, httplib::DataSink& sink) mutable {
          for (; !rest.body.empty(); rest.body = rest.more()) {
            if (!sink.write(rest.body.data(), rest.body.size())) return false;
          }
          sink.done();
          return true;
        });
  }

  absl::StatusOr<WebReply> Answer(const httplib::Request& request,
                                  const httplib::ContentReader* reader) {
    ASSIGN_OR_RETURN(const Admission admission, Admit(request));
    const uint64_t max_bytes = admission.route->max_body_bytes;
    if (request.method == "POST") {
      if (reader == nullptr)
        return absl::UnavailableError("the tokens have just changed; try again");
      const auto client =
          static_cast<ClientId>(std::hash<std::string>()(admission.grant->rights().client));
      if (!post_->emplace(posts_, client).Grow().ok()) {
        return absl::ResourceExhaustedError(
            "the HTTP port has too many calls under way; try again, or use gRPC");
      }
    }
    const auto read_body = [&](const BodySink& sink) {
      connection_->AllowBody(max_bytes + kBodySlackBytes);
      return ReadBody(request, *reader, max_bytes, sink);
    };
    return admission.route->handle({request.params, admission.grant.get(),
                                    request.get_header_value("Authorization"), read_body,
                                    [] { return connection_->CallerGone(); }});
  }

  absl::StatusOr<Admission> Admit(const httplib::Request& request) const {
    const std::string host = request.get_header_value("Host");
    RETURN_IF_ERROR(CheckOrigin(request.get_header_value("Origin"), host));
    // Another site has neither a token nor a certificate for the name that it points here. Off
    // loopback, monitors reach the server by name, so only the API is held to this.
    if (!access_.tls() && !access_.takes_tokens() &&
        (loopback_ || request.path.starts_with(kApiPath))) {
      RETURN_IF_ERROR(CheckLocalHost(host, host_));
    }

    const std::string method = request.method == "HEAD" ? "GET" : request.method;
    const auto route = std::ranges::find_if(routes_, [&](const WebRoute& each) {
      return each.method == method && each.path == request.path;
    });
    const absl::StatusOr<std::shared_ptr<const Grant>> grant = Identify(request);
    if (route != routes_.end() && !route->need) return Admission{&*route, grant.value_or(nullptr)};
    RETURN_IF_ERROR(grant.status());
    if (route == routes_.end()) return NoSuchRoute();
    RETURN_IF_ERROR((*grant)->Check(*route->need));
    return Admission{&*route, *grant};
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
    for (const WebRoute& route : routes_) {
      if (route.path.starts_with("/inspector/")) continue;
      absl::StrAppend(&message, " ", route.method, " ", route.path);
    }
    return absl::NotFoundError(message);
  }

  const std::vector<WebRoute> routes_;
  const AccessControl& access_;
  const std::string host_;
  const bool loopback_;
  Quota posts_{"calls", "", kMostPosts, kMostPostsPercent};
  // Of the exchange on this thread. The library's handlers have no room for them.
  static inline thread_local HttpConnection* connection_ = nullptr;
  static inline thread_local std::optional<Quota::Hold>* post_ = nullptr;
};

}  // namespace

// A listener, and the thread that accepts its connections.
class WebServer::Socket {
 public:
  explicit Socket(std::unique_ptr<Listener> listener)
      : listener_(std::move(listener)), thread_([this] { Accept(); }) {}
  ~Socket() {
    // The library ignores a stop that comes before it runs.
    while (!listener_->is_running() && !ended_) std::this_thread::yield();
    listener_->stop();
  }

 private:
  void Accept() {
    pthread_setname_np(pthread_self(), "waypost-http");
    if (!listener_->listen_after_bind())
      spdlog::error("the HTTP port can accept no more connections");
    ended_ = true;
  }

  const std::unique_ptr<Listener> listener_;
  std::atomic<bool> ended_ = false;
  std::jthread thread_;
};

WebServer::WebServer() = default;
WebServer::~WebServer() = default;

absl::StatusOr<std::unique_ptr<WebServer>> WebServer::Start(const std::string& address,
                                                            const std::vector<WebRoute>& routes,
                                                            const AccessControl& access) {
  ASSIGN_OR_RETURN(const ListenAddress listen, ParseListenAddress(address));
  ASSIGN_OR_RETURN(const std::vector<Endpoint> endpoints,
                   FindFreeEndpoints(listen, "--http", access));
  std::unique_ptr<WebServer> server(new WebServer);
  int port = 0;
  for (const Endpoint& endpoint : endpoints) {
    auto listener = std::make_unique<Listener>(routes, access, listen.host, endpoint.loopback);
    port = listener->Bind(endpoint, listen.port);
    if (port < 0) {
      return absl::UnavailableError(
          absl::StrCat("cannot listen on ", endpoint.address, "; choose another --http"));
    }
    server->sockets_.push_back(std::make_unique<Socket>(std::move(listener)));
  }
  server->address_ = absl::StrCat(listen.host, ":", port);
  return server;
}

}  // namespace waypost
