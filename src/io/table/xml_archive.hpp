// The XML parts of a zip archive, streamed so that memory does not grow with what they unpack to.
#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>

struct zip;

namespace pipebound::io {

/// The attributes of an element. Names are given without their namespace prefix.
class XmlAttributes {
 public:
  explicit XmlAttributes(const char** pairs) : pairs_(pairs) {}
  /// Empty if absent.
  std::string_view operator[](std::string_view name) const;

 private:
  const char** pairs_;
};

class XmlHandler {
 public:
  virtual ~XmlHandler() = default;
  virtual void open(std::string_view element, const XmlAttributes& attributes) = 0;
  virtual void close(std::string_view /*element*/) {}
  virtual void text(std::string_view /*piece*/) {}
  /// True once the rest of the part is of no interest.
  virtual bool is_done() const { return false; }
};

class XmlArchive {
 public:
  /// `bytes` must outlive the archive.
  XmlArchive(const std::string& bytes, std::string name);

  bool has(const std::string& part) const;
  void read(const std::string& part, XmlHandler& handler);
  [[noreturn]] void fail(std::string_view cause) const;

 private:
  std::size_t checked_size(const std::string& part) const;

  std::string name_;
  std::unique_ptr<zip, void (*)(zip*)> archive_;
  std::size_t unpacked_ = 0;
};

}  // namespace pipebound::io
