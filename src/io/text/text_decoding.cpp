// From the bytes of a file to UTF-8.
#include <fmt/format.h>
#include <iconv.h>
#include <uchardet.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <fstream>
#include <memory>
#include <optional>
#include <system_error>
#include <utility>

#include "pipebound/io/input_error.hpp"
#include "pipebound/io/text.hpp"

namespace pipebound::io {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view utf8_mark = "\xEF\xBB\xBF";

bool is_ascii(char c) { return static_cast<unsigned char>(c) < 0x80; }

std::optional<std::string> convert_to_utf8(std::string& bytes, const std::string& encoding) {
  iconv_t opened = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(opened) == -1) return std::nullopt;
  const std::unique_ptr<void, int (*)(iconv_t)> converter(opened, iconv_close);

  std::string text;
  std::array<char, 1 << 16> buffer{};
  char* in = bytes.data();
  std::size_t in_left = bytes.size();
  while (in_left > 0) {
    char* out = buffer.data();
    std::size_t out_left = buffer.size();
    const bool stopped = iconv(opened, &in, &in_left, &out, &out_left) == SIZE_MAX;
    if (stopped && errno != E2BIG) return std::nullopt;
    text.append(buffer.data(), out);
  }
  return text;
}

/// The encoding that a byte-order mark declares, or that zero bytes in every other place betray.
std::string marked_encoding(std::string_view bytes) {
  if (bytes.starts_with(utf8_mark)) return "UTF-8";
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";

  const std::string_view start = bytes.substr(0, 4096);
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < start.size(); ++i) zeros[i % 2] += start[i] == '\0' ? 1 : 0;
  if (zeros[1] > start.size() / 4 && zeros[0] <= zeros[1] / 8) return "UTF-16LE";
  if (zeros[0] > start.size() / 4 && zeros[1] <= zeros[0] / 8) return "UTF-16BE";
  return "";
}

std::string guess_code_page(std::string_view bytes) {
  // The guess rests on the letters beyond ASCII, which may first come late in a long file.
  const std::size_t first = std::find_if_not(bytes.begin(), bytes.end(), is_ascii) - bytes.begin();
  const std::string_view sample = bytes.substr(first - std::min<std::size_t>(first, 1024), 1 << 16);
  const std::unique_ptr<uchardet, void (*)(uchardet_t)> detector(uchardet_new(), uchardet_delete);
  uchardet_handle_data(detector.get(), sample.data(), sample.size());
  uchardet_data_end(detector.get());
  const std::string guess = uchardet_get_charset(detector.get());
  return guess.empty() || guess == "ISO-8859-1" ? "WINDOWS-1252" : guess;
}

/// The detector's guess rests on letter frequencies, which say little in a table of numbers. So the
/// code pages that spreadsheets save in are tried too, and the guess wins only a tie.
std::string best_code_page(std::string_view bytes, const TextJudge& judge) {
  std::string best = guess_code_page(bytes);
  if (!judge) return best;
  constexpr std::size_t bytes_judged = 1 << 16;
  std::string start(
      bytes.size() <= bytes_judged ? bytes : bytes.substr(0, bytes.rfind('\n', bytes_judged)));
  const auto score = [&](const std::string& encoding) -> std::size_t {
    const auto text = convert_to_utf8(start, encoding);
    return text ? 1 + judge(*text) : 0;
  };
  std::size_t best_score = score(best);
  for (const char* encoding :
       {"WINDOWS-1252", "WINDOWS-1250", "WINDOWS-1251", "WINDOWS-1253", "WINDOWS-1254",
        "WINDOWS-1256", "WINDOWS-1257", "CP850", "CP852", "CP866", "KOI8-R", "MACINTOSH", "GB18030",
        "BIG5", "CP932", "CP949"}) {
    if (const std::size_t found = score(encoding); found > best_score) {
      best = encoding;
      best_score = found;
    }
  }
  return best;
}

/// UTF-8 into which an editor has put a few letters of Windows-1252.
std::optional<std::string> mend_stray_bytes(std::string_view bytes) {
  constexpr std::size_t runs_judged = 1000;
  std::string text;
  std::size_t sound = 0;
  std::size_t stray = 0;
  while (!bytes.empty() && sound + stray < runs_judged) {
    const auto start = std::find_if_not(bytes.begin(), bytes.end(), is_ascii);
    const auto end = std::find_if(start, bytes.end(), is_ascii);
    text.append(bytes.begin(), start);
    std::string run(start, end);
    bytes.remove_prefix(end - bytes.begin());
    if (run.empty()) break;
    const auto as_utf8 = convert_to_utf8(run, "UTF-8");
    ++(as_utf8 ? sound : stray);
    text += as_utf8 ? *as_utf8 : convert_to_utf8(run, "WINDOWS-1252").value_or("\uFFFD");
  }
  std::string rest(bytes);
  const auto ending = convert_to_utf8(rest, "UTF-8");
  return sound > stray && ending ? std::optional(text + *ending) : std::nullopt;
}

Text decode_unmarked(std::string bytes, const TextJudge& judge) {
  if (std::all_of(bytes.begin(), bytes.end(), is_ascii)) return {std::move(bytes), "UTF-8"};
  if (auto text = convert_to_utf8(bytes, "UTF-8")) return {std::move(*text), "UTF-8"};
  if (auto text = mend_stray_bytes(bytes)) return {std::move(*text), "UTF-8 and WINDOWS-1252"};
  for (const std::string& encoding : {best_code_page(bytes, judge), std::string("WINDOWS-1252")}) {
    if (auto text = convert_to_utf8(bytes, encoding)) return {std::move(*text), encoding};
  }
  return {convert_to_utf8(bytes, "ISO-8859-1").value_or(""), "ISO-8859-1"};
}

void unify_line_ends(std::string& text) {
  if (text.find('\r') == std::string::npos) return;
  std::size_t kept = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '\r' && text.compare(i + 1, 2, "\r\n") == 0) continue;  // Converted twice.
    if (text[i] == '\r' && text[i + 1] == '\n') continue;
    text[kept++] = text[i] == '\r' ? '\n' : text[i];
  }
  text.resize(kept);
}

}  // namespace

std::string read_bytes(const std::filesystem::path& file, std::size_t max_bytes) {
  const auto refuse = [&](const std::string& cause) {
    return InputError(fmt::format("{}: {}", file.string(), cause));
  };
  const std::string too_large = fmt::format("larger than the limit of {} MiB", max_bytes >> 20);
  std::error_code error;
  if (std::filesystem::is_directory(file, error)) throw refuse("is a folder, not a file");
  const std::uintmax_t size = std::filesystem::file_size(file, error);  // A pipe has none.
  if (!error && size > max_bytes) throw refuse(too_large);

  std::ifstream stream(file, std::ios::binary);
  if (!stream) throw refuse("cannot open: " + std::generic_category().message(errno));
  std::string bytes;
  if (!error) bytes.reserve(size);
  std::array<char, 1 << 16> buffer{};
  while (stream.read(buffer.data(), buffer.size()) || stream.gcount() > 0) {
    bytes.append(buffer.data(), static_cast<std::size_t>(stream.gcount()));
    if (bytes.size() > max_bytes) throw refuse(too_large);
  }
  if (stream.bad()) throw refuse("cannot be read to its end");
  return bytes;
}

Text decode_text(std::string bytes, const std::string& name, const std::string& encoding) {
  return decode_text(std::move(bytes), name, encoding, {});
}

Text decode_text(std::string bytes, const std::string& name, const std::string& encoding,
                 const TextJudge& judge) {
  Text text{"", marked_encoding(bytes)};
  if (text.encoding.empty()) text.encoding = encoding;
  if (text.encoding.empty()) {
    text = decode_unmarked(std::move(bytes), judge);
  } else if (auto converted = convert_to_utf8(bytes, text.encoding)) {
    text.content = std::move(*converted);
  } else {
    throw InputError(fmt::format("{}: cannot be read as {} text", name, in_quotes(text.encoding)));
  }

  std::string& content = text.content;
  if (content.find('\0') != std::string::npos) {
    throw InputError(fmt::format("{}: is not a text file (it holds zero bytes)", name));
  }
  std::size_t marks = 0;
  while (std::string_view(content).substr(marks).starts_with(utf8_mark)) marks += utf8_mark.size();
  content.erase(0, marks);
  if (content.ends_with('\x1A')) content.pop_back();  // The end-of-file mark of DOS.
  unify_line_ends(content);
  return text;
}

}  // namespace pipebound::io
