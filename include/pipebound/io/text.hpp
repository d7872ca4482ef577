// The one place where the bytes of an input file become text.
#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace pipebound::io {

struct Text {
  std::string content;   ///< UTF-8 without a byte-order mark; lines end in "\n".
  std::string encoding;  ///< What the bytes were taken to be.
};

/// The whole of a file. Throws InputError if it cannot be read or holds more than `max_bytes`.
std::string read_bytes(const std::filesystem::path& file, std::size_t max_bytes);

/// Decodes UTF-8, UTF-16, UTF-32 or a legacy code page, which is detected unless `encoding` gives
/// its iconv name. `name` stands for the file in errors.
Text decode_text(std::string bytes, const std::string& name, const std::string& encoding = "");

/// How well the start of a file reads, where a higher score is better.
using TextJudge = std::function<std::size_t(std::string_view)>;

/// As above. Of the code pages that the bytes could be in, it takes the one that reads best.
Text decode_text(std::string bytes, const std::string& name, const std::string& encoding,
                 const TextJudge& judge);

/// Without leading and trailing white space, no-break and zero-width spaces included.
std::string_view trim(std::string_view text);

/// With ASCII capitals lowered.
std::string lower_case(std::string_view text);

/// Text as it is compared, in any script: without case, accents or full-width forms.
std::string folded(std::string_view text);

/// The folded words and numbers of a text, each with one space before and after. "GirthWeld-2"
/// gives " girth weld 2 ".
std::string words_of(std::string_view text);

/// In double quotes, on one line, and cut short if long: for a user's text in a message.
std::string in_quotes(std::string_view text);

/// The end of a message about an unknown word: `did you mean "x"?`, or else the words known.
std::string suggest(std::string_view word, const std::vector<std::string_view>& known);

}  // namespace pipebound::io
