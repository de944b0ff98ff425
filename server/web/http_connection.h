#pragma once

#include <httplib.h>

#include <chrono>
#include <cstddef>
#include <memory>
#include <optional>
#include <string>

#include "server/access/tls.h"

namespace waypost {

// An accepted socket, for one request and its reply. cpp-httplib's own streams time each read alone
// and take headers without end, so one caller could hold a thread for ever or fill the memory. This
// bounds the whole exchange in both time and bytes. Not thread-safe.
class HttpConnection final : public httplib::Stream {
 public:
  // Takes over the socket, and closes it in the end. `tls` may be null.
  HttpConnection(int descriptor, const Tls* tls);
  ~HttpConnection() override;

  // Makes the TLS handshake, if there is one to make.
  bool Open();
  // For a caller that was admitted: takes this many more bytes, for as long as they keep coming.
  void AllowBody(size_t bytes);
  // Closing with a body unread would reset the connection, and could lose the reply. This makes the
  // end wait a moment for the caller to hang up.
  void Linger() { lingers_ = true; }
  bool CallerGone() const;
  // Null without TLS.
  const SSL* ssl() const { return ssl_.get(); }

  bool is_readable() const override { return true; }
  bool is_writable() const override { return true; }
  ssize_t read(char* bytes, size_t size) override;
  ssize_t write(const char* bytes, size_t size) override;
  void get_remote_ip_and_port(std::string& ip, int& port) const override;
  void get_local_ip_and_port(std::string& ip, int& port) const override;
  // The library asks only to refuse descriptors too high for select(), which this does not use. A
  // server with a thousand clients has no others.
  socket_t socket() const override { return 0; }

 private:
  bool Await(short events) const;
  // Repeats a step that would block until it does not. Returns its result, or -1.
  template <typename Step>
  ssize_t Complete(short events, Step step);

  const int descriptor_;
  const bool secure_;
  std::shared_ptr<SSL> ssl_;
  std::chrono::steady_clock::time_point deadline_;
  size_t bytes_left_;
  bool lingers_ = false;
};

}  // namespace waypost
