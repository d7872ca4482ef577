#include "io/table/xml_archive.hpp"

#include <expat.h>
#include <fmt/format.h>
#include <zip.h>

#include <exception>
#include <utility>
#include <vector>

#include "pipebound/io/input_error.hpp"
#include "pipebound/io/table.hpp"

namespace pipebound::io {
namespace {

std::string_view local_name(std::string_view name) { return name.substr(name.rfind(':') + 1); }

/// Carries a handler's exception across expat, which is C.
struct XmlSession {
  XML_Parser parser;
  XmlHandler& handler;
  std::exception_ptr error = nullptr;
  int depth = 0;
  bool is_foreign = false;

  void refuse() {
    is_foreign = true;
    XML_StopParser(parser, XML_FALSE);
  }

  template <class Call>
  static void guarded(void* data, const Call& call) {
    auto& session = *static_cast<XmlSession*>(data);
    if (session.error) return;
    try {
      call(session);
    } catch (...) {
      session.error = std::current_exception();
      XML_StopParser(session.parser, XML_FALSE);
    }
  }
};

void connect_handlers(XmlSession& connected) {
  constexpr int deepest = 100;
  XML_SetUserData(connected.parser, &connected);
  XML_SetStartElementHandler(connected.parser,
                             [](void* data, const char* name, const char** pairs) {
                               XmlSession::guarded(data, [&](XmlSession& session) {
                                 if (++session.depth > deepest) session.refuse();
                                 session.handler.open(local_name(name), XmlAttributes(pairs));
                               });
                             });
  XML_SetEndElementHandler(connected.parser, [](void* data, const char* name) {
    XmlSession::guarded(data, [&](XmlSession& session) {
      --session.depth;
      session.handler.close(local_name(name));
    });
  });
  XML_SetCharacterDataHandler(connected.parser, [](void* data, const char* piece, int size) {
    XmlSession::guarded(data, [&](XmlSession& session) {
      session.handler.text({piece, static_cast<std::size_t>(size)});
    });
  });
  // No workbook has a document type, and refusing one shuts out entities.
  XML_SetStartDoctypeDeclHandler(
      connected.parser,
      [](void* data, const char* /*name*/, const char* /*system*/, const char* /*public_id*/,
         int /*subset*/) { static_cast<XmlSession*>(data)->refuse(); });
}

}  // namespace

std::string_view XmlAttributes::operator[](std::string_view name) const {
  for (const char** pair = pairs_; pair[0] != nullptr; pair += 2) {
    if (local_name(pair[0]) == name) return pair[1];
  }
  return {};
}

XmlArchive::XmlArchive(const std::string& bytes, std::string name)
    : name_(std::move(name)), archive_(nullptr, zip_discard) {
  zip_source_t* source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
  if (source != nullptr) archive_.reset(zip_open_from_source(source, ZIP_RDONLY, nullptr));
  if (!archive_) {
    zip_source_free(source);
    fail("the workbook is damaged or cut short");
  }
}

void XmlArchive::fail(std::string_view cause) const {
  throw InputError(fmt::format("{}: {}", name_, cause));
}

bool XmlArchive::has(const std::string& part) const {
  return zip_name_locate(archive_.get(), part.c_str(), ZIP_FL_NOCASE) >= 0;
}

std::size_t XmlArchive::checked_size(const std::string& part) const {
  zip_stat_t entry;
  if (zip_stat(archive_.get(), part.c_str(), ZIP_FL_NOCASE, &entry) != 0) {
    fail(fmt::format("the workbook is damaged: it lacks {}", part));
  }
  if (entry.size > table_limits::unpacked_bytes - unpacked_) {
    fail(fmt::format("the workbook unpacks to more than the limit of {} MiB",
                     table_limits::unpacked_bytes >> 20));
  }
  // Sheets pack about tenfold; only filler packs a hundredfold.
  constexpr std::size_t most_packed = 100;
  if (entry.size > (std::size_t{32} << 20) && entry.size / most_packed > entry.comp_size) {
    fail(fmt::format("{} unpacks to more than the limit of {} times its size", part, most_packed));
  }
  return entry.size;
}

void XmlArchive::read(const std::string& part, XmlHandler& handler) {
  std::size_t left = checked_size(part);
  const auto damaged = [&](std::string_view cause) {
    fail(fmt::format("the workbook is damaged: {}: {}", part, cause));
  };
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(
      zip_fopen(archive_.get(), part.c_str(), ZIP_FL_NOCASE), zip_fclose);
  if (!file) damaged(zip_strerror(archive_.get()));
  const std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser(XML_ParserCreate(nullptr),
                                                                       XML_ParserFree);
  XmlSession session{parser.get(), handler};
  connect_handlers(session);

  constexpr std::size_t longest_tag = std::size_t{4} << 20;
  std::vector<char> buffer(std::size_t{1} << 17);
  std::size_t fed = 0;
  for (bool at_end = false; !at_end && !handler.is_done();) {
    const zip_int64_t got = zip_fread(file.get(), buffer.data(), buffer.size());
    if (got < 0) damaged(zip_file_strerror(file.get()));
    const auto size = static_cast<std::size_t>(got);
    if (size > left) damaged("it unpacks to more than its stated size");
    left -= size;
    fed += size;
    unpacked_ += size;
    at_end = size == 0;

    const auto status = XML_Parse(parser.get(), buffer.data(), static_cast<int>(size), at_end);
    if (session.error) std::rethrow_exception(session.error);
    if (session.is_foreign) damaged("it is not spreadsheet XML");
    if (status != XML_STATUS_OK) damaged(XML_ErrorString(XML_GetErrorCode(parser.get())));
    const auto parsed = std::max<XML_Index>(XML_GetCurrentByteIndex(parser.get()), 0);
    if (fed - static_cast<std::size_t>(parsed) > longest_tag) damaged("a tag is too long");
  }
}

}  // namespace pipebound::io
