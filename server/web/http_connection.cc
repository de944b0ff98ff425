#include "server/web/http_connection.h"

#include <fcntl.h>
#include <netdb.h>
#include <openssl/err.h>
#include <openssl/ssl.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdlib>

namespace waypost {
namespace {

constexpr size_t kMaxRequestBytes = 16 << 10;
constexpr std::chrono::seconds kTimeToAsk{5};
// Counted from each write, since the handler's own time is not the caller's fault.
constexpr std::chrono::seconds kTimeToTake{5};
constexpr std::chrono::seconds kTimeToHangUp{1};
// Each byte of a body earns this much more time, so a caller must send 32 KiB a second.
constexpr std::chrono::microseconds kTimePerByte{30};
constexpr std::chrono::seconds kLongestPause{30};

template <typename GetName>
void DescribeEnd(int descriptor, GetName get_name, std::string& ip, int& port) {
  sockaddr_storage storage{};
  auto* address = reinterpret_cast<sockaddr*>(&storage);
  socklen_t size = sizeof storage;
  std::array<char, NI_MAXHOST> host{};
  std::array<char, NI_MAXSERV> service{};
  if (get_name(descriptor, address, &size) == 0) {
    getnameinfo(address, size, host.data(), NI_MAXHOST, service.data(), NI_MAXSERV,
                NI_NUMERICHOST | NI_NUMERICSERV);
  }
  ip = host.data();
  port = std::atoi(service.data());
}

}  // namespace

HttpConnection::HttpConnection(int descriptor, const Tls* tls)
    : descriptor_(descriptor),
      secure_(tls != nullptr),
      deadline_(std::chrono::steady_clock::now() + kTimeToAsk),
      bytes_left_(kMaxRequestBytes) {
  fcntl(descriptor_, F_SETFL, O_NONBLOCK);
  if (tls) ssl_.reset(SSL_new(tls->context.get()), SSL_free);
}

HttpConnection::~HttpConnection() {
  if (ssl_ != nullptr && SSL_is_init_finished(ssl_.get()) == 1) SSL_shutdown(ssl_.get());
  if (lingers_) {
    shutdown(descriptor_, SHUT_WR);
    deadline_ = std::chrono::steady_clock::now() + kTimeToHangUp;
    std::array<char, 16 << 10> unread{};
    while (Await(POLLIN) && recv(descriptor_, unread.data(), unread.size(), 0) > 0) {
    }
  }
  close(descriptor_);
}

void HttpConnection::AllowBody(size_t bytes) {
  bytes_left_ = bytes;
  deadline_ = std::chrono::steady_clock::now() + kTimeToAsk;
}

bool HttpConnection::CallerGone() const {
  pollfd wanted = {descriptor_, POLLRDHUP, 0};
  return poll(&wanted, 1, 0) > 0;
}

bool HttpConnection::Await(short events) const {
  const auto left =
      std::chrono::ceil<std::chrono::milliseconds>(deadline_ - std::chrono::steady_clock::now());
  pollfd wanted = {descriptor_, events, 0};
  return left.count() > 0 && poll(&wanted, 1, static_cast<int>(left.count())) != 0;
}

template <typename Step>
ssize_t HttpConnection::Complete(short events, Step step) {
  do {
    ERR_clear_error();
    const ssize_t result = step();
    if (result > 0 || (result == 0 && !secure_)) return result;
    if (secure_) {
      const int error = SSL_get_error(ssl_.get(), static_cast<int>(result));
      if (error != SSL_ERROR_WANT_READ && error != SSL_ERROR_WANT_WRITE) return -1;
      events = error == SSL_ERROR_WANT_READ ? POLLIN : POLLOUT;
    } else if (errno != EAGAIN && errno != EINTR) {
      return -1;
    }
  } while (Await(events));
  return -1;
}

bool HttpConnection::Open() {
  if (!secure_) return true;
  return ssl_ != nullptr && SSL_set_fd(ssl_.get(), descriptor_) == 1 &&
         Complete(POLLIN, [this] { return SSL_accept(ssl_.get()); }) > 0;
}

ssize_t HttpConnection::read(char* bytes, size_t size) {
  size = std::min(size, bytes_left_);
  if (size == 0) return -1;
  const ssize_t count = Complete(POLLIN, [&] {
    return secure_ ? SSL_read(ssl_.get(), bytes, static_cast<int>(size))
                   : recv(descriptor_, bytes, size, 0);
  });
  if (count <= 0) return count;
  bytes_left_ -= static_cast<size_t>(count);
  deadline_ =
      std::min(deadline_ + count * kTimePerByte, std::chrono::steady_clock::now() + kLongestPause);
  return count;
}

ssize_t HttpConnection::write(const char* bytes, size_t size) {
  constexpr size_t kMostAtOnce = 1 << 20;
  deadline_ = std::chrono::steady_clock::now() + kTimeToTake;
  for (size_t sent = 0; sent < size;) {
    const size_t part = std::min(size - sent, kMostAtOnce);
    const ssize_t count = Complete(POLLOUT, [&] {
      return secure_ ? SSL_write(ssl_.get(), bytes + sent, static_cast<int>(part))
                     : send(descriptor_, bytes + sent, part, MSG_NOSIGNAL);
    });
    if (count <= 0) return -1;
    sent += static_cast<size_t>(count);
  }
  return static_cast<ssize_t>(size);
}

void HttpConnection::get_remote_ip_and_port(std::string& ip, int& port) const {
  DescribeEnd(descriptor_, getpeername, ip, port);
}

void HttpConnection::get_local_ip_and_port(std::string& ip, int& port) const {
  DescribeEnd(descriptor_, getsockname, ip, port);
}

}  // namespace waypost
