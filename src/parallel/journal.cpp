#include "pipebound/parallel/journal.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>
#include <charconv>
#include <cstring>
#include <fstream>
#include <optional>
#include <stdexcept>
#include <system_error>
#include <utility>

namespace pipebound::parallel {
namespace {

constexpr std::string_view journal_signature = "pipebound checkpoint ";

/// A node that loses power loses no more than this.
constexpr std::chrono::seconds flush_interval{30};

constexpr char header_record = 'H';
constexpr char result_record = 'R';
constexpr char finished_record = 'F';

template <class Value>
std::string raw_bytes(const Value& value) {
  return {reinterpret_cast<const char*>(&value), sizeof value};
}

/// Length, checksum, and then the body, whose first byte says what it is.
std::string framed(const std::string& body) {
  return raw_bytes(std::uint64_t{body.size()}) + raw_bytes(digest(body).low) + body;
}

constexpr std::size_t frame_size = 2 * sizeof(std::uint64_t);

/// The next record's body, if it lies whole and unharmed within the `left` bytes.
std::optional<std::string> read_record(std::istream& stream, std::uintmax_t left) {
  std::uint64_t length = 0;
  std::uint64_t checksum = 0;
  stream.read(reinterpret_cast<char*>(&length), sizeof length);
  stream.read(reinterpret_cast<char*>(&checksum), sizeof checksum);
  if (!stream || left < frame_size || length == 0 || length > left - frame_size) return {};
  std::string body(length, '\0');
  stream.read(body.data(), static_cast<std::streamsize>(length));
  if (!stream || digest(body).low != checksum) return {};
  return body;
}

/// The length of the first line, or 0 if that is not a journal's.
std::size_t read_signature(std::istream& stream, const std::filesystem::path& file) {
  std::string line;
  if (!std::getline(stream, line) || stream.eof() || !line.starts_with(journal_signature)) return 0;
  int version = 0;
  std::from_chars(line.data() + journal_signature.size(), line.data() + line.size(), version);
  if (version > journal_format_version) {
    throw std::domain_error(
        fmt::format("{}: a checkpoint of format {} needs a later pipebound; this reads {}",
                    file.string(), version, journal_format_version));
  }
  return version >= 1 ? line.size() + 1 : 0;
}

void take_record(const std::string& body, JournalContents& contents) {
  contents.finished = body[0] == finished_record;
  if (body[0] == header_record) contents.header = body.substr(1);
  if (body[0] == result_record && body.size() > sizeof(Digest)) {
    Digest key;
    std::memcpy(static_cast<void*>(&key), &body[1], sizeof key);
    contents.results.emplace(key, body.substr(1 + sizeof key));
  }
}

}  // namespace

JournalContents read_journal(const std::filesystem::path& file) {
  std::ifstream stream(file, std::ios::binary);
  if (!stream)
    throw std::system_error(errno, std::generic_category(), "cannot read " + file.string());
  const std::uintmax_t size = file_size(file);
  JournalContents contents;
  contents.sound_bytes = read_signature(stream, file);
  while (contents.sound_bytes > 0) {
    const auto body = read_record(stream, size - contents.sound_bytes);
    if (!body) break;
    take_record(*body, contents);
    contents.sound_bytes += frame_size + body->size();
  }
  contents.damaged_bytes = size - contents.sound_bytes;
  return contents;
}

JournalWriter::Descriptor::~Descriptor() {
  if (number >= 0) close(number);
}

JournalWriter::JournalWriter(std::filesystem::path file, std::uintmax_t keep_bytes)
    : file_(std::move(file)),
      descriptor_(open(file_.c_str(), O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666)) {
  if (descriptor_.number < 0) fail();
  if (ftruncate(descriptor_.number, static_cast<off_t>(keep_bytes)) != 0) fail();
}

JournalWriter::JournalWriter(std::filesystem::path file, const std::string& header)
    : JournalWriter(std::move(file), std::uintmax_t{0}) {
  append(fmt::format("{}{}\n", journal_signature, journal_format_version) +
         framed(header_record + header));
}

JournalWriter::JournalWriter(std::filesystem::path file, const JournalContents& contents)
    : JournalWriter(std::move(file), contents.sound_bytes) {}

void JournalWriter::add(const Digest& key, const Bytes& result) { add_all({{key, result}}); }

void JournalWriter::add_all(const std::vector<KeyedResult>& results) {
  std::string records;
  for (const auto& [key, result] : results) {
    records += framed(result_record + raw_bytes(key) + result);
  }
  append(records);
  if (std::chrono::steady_clock::now() - flushed_ > flush_interval) flush_to_disk();
}

void JournalWriter::finish() {
  append(framed(std::string(1, finished_record)));
  flush_to_disk();
}

void JournalWriter::append(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = write(descriptor_.number, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) fail();
    if (written > 0) bytes.remove_prefix(written);
  }
}

void JournalWriter::flush_to_disk() {
  if (fdatasync(descriptor_.number) != 0) fail();
  flushed_ = std::chrono::steady_clock::now();
}

void JournalWriter::fail() const {
  const int error = errno;
  throw std::system_error(error, std::generic_category(), "cannot write " + file_.string());
}

}  // namespace pipebound::parallel
