#include "tools/input/text/text_source.h"

#include <algorithm>
#include <array>
#include <cstring>

#include "libuf/base/check.h"
#include "libuf/base/text.h"
#include "tools/files/scratch_file.h"
#include "tools/input/text/encoding_guess.h"
#include "tools/input/text/original_bytes.h"
#include "tools/input/text/parquet_start.h"
#include "tools/input/text/transcoder.h"

namespace uf::input {
namespace {

using namespace std::string_view_literals;

constexpr size_t kHeadBytes = 4096;
constexpr size_t kSampleBytes = 64 * 1024;
constexpr size_t kMaxSampleBytes = 1024 * 1024;  // If the first line is very long.
constexpr size_t kReadBytes = 256 * 1024;
constexpr auto kPatience = std::chrono::milliseconds(500);
constexpr size_t kMaxUtf8Bytes = 4;

constexpr auto kMarks = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"\xEF\xBB\xBF", kUtf8},
    {"\xFF\xFE\0\0"sv, "UTF-32LE"},
    {"\0\0\xFE\xFF"sv, "UTF-32BE"},
    {"\xFF\xFE", "UTF-16LE"},
    {"\xFE\xFF", "UTF-16BE"},
});

// In UTF-16, delimiters, line ends and Latin letters put a zero in every other byte.
std::string_view utf16_by_zeros(std::string_view head) {
  std::array<size_t, 2> zeros{};
  for (size_t i = 0; i < head.size(); ++i) zeros[i % 2] += head[i] == '\0' ? 1 : 0;
  const auto [fewer, more] = std::minmax(zeros[0], zeros[1]);
  if (more < 2 || more * 16 < head.size() || fewer * 4 > more) return {};
  return zeros[1] > zeros[0] ? "UTF-16LE" : "UTF-16BE";
}

size_t ascii_prefix(std::string_view text) {
  size_t length = 0;
  for (uint64_t word = 0; length + sizeof word <= text.size(); length += sizeof word) {
    std::memcpy(&word, text.data() + length, sizeof word);
    if ((word & 0x8080808080808080) != 0) break;
  }
  while (length < text.size() && static_cast<uint8_t>(text[length]) < 0x80) ++length;
  return length;
}

// How many bytes at the end may be a UTF-8 character that the next read completes.
size_t unfinished_suffix(std::string_view text) {
  for (size_t back = 1; back < kMaxUtf8Bytes && back <= text.size(); ++back) {
    const std::string_view tail = text.substr(text.size() - back);
    const auto lead = static_cast<uint8_t>(tail[0]);
    if (lead < 0x80) break;
    if (lead >= 0xC0) return utf8_length(tail) == 0 ? back : 0;
  }
  return 0;
}

}  // namespace

TextSource::TextSource(std::unique_ptr<ByteSource> bytes, InputOptions options)
    : bytes_(std::move(bytes)), options_(std::move(options)) {
  start();
}

TextSource::TextSource(const std::string& path, InputOptions options)
    : TextSource(open_bytes(path), std::move(options)) {}

TextSource::~TextSource() = default;

void TextSource::start() {
  do {
    read_more(kHeadBytes);
  } while (!ended_ && read_end_ < kHeadBytes && bytes_->wait(kPatience));
  const std::string_view head(window_.data(), read_end_);
  if (starts_as_parquet(head, name())) {
    is_parquet_ = ended_ = true;
    return;
  }
  const std::string named = canonical_encoding(options_.encoding.value_or(""));
  const auto* mark =
      std::ranges::find_if(kMarks, [&](const auto& mark) { return head.starts_with(mark.first); });
  if (mark != kMarks.end() && named != "bytes") {
    byte_order_mark_ = mark->first;
    window_.erase(0, byte_order_mark_.size());
    read_end_ -= byte_order_mark_.size();
    use_encoding(mark->second);
    note("encoding", fmt::format("{}, by its byte-order mark", encoding_));
  } else if (!named.empty()) {
    use_encoding(named);
  } else if (head.starts_with("key,set\n") || head.starts_with("key\tset\n")) {
    is_export_ = true;  // Its keys may be any bytes, and must come back as they were.
    use_encoding(kUtf8);
  } else if (const std::string_view utf16 = utf16_by_zeros(head); !utf16.empty()) {
    use_encoding(utf16);
    note("encoding", fmt::format("{}, by its zero bytes; if it is not, pass --encoding", utf16));
  } else if (head.find('\0') != std::string_view::npos) {
    fail(
        "{} has zero bytes, so it does not look like text. If it is, name its --encoding, or pass "
        "--encoding bytes to take it as it is",
        name());
  }
  decode();
}

int TextSource::whole_file() {
  UF_CHECK(is_parquet_);
  if (const std::optional<int> descriptor = bytes_->descriptor()) return *descriptor;
  if (!copy_) {
    copy_ = std::make_unique<files::ScratchFile>();
    copy_->append(window_.data(), read_end_);
    window_.resize(kReadBytes);
    while (const size_t count = bytes_->read(window_)) copy_->append(window_.data(), count);
  }
  return copy_->descriptor();
}

void TextSource::use_encoding(std::string_view encoding) {
  encoding_ = encoding;
  if (encoding == kUtf8 || encoding == "bytes") return;
  decoder_ = std::make_unique<Transcoder>(encoding_, Transcoder::Direction::kToUtf8);
  if (options_.keep_original)
    original_ = std::make_unique<OriginalBytes>(encoding_, dropped_ + end_);
}

void TextSource::read_more(size_t bytes) {
  window_.resize(std::max(window_.size(), read_end_ + bytes + kPaddingBytes));
  const size_t count = bytes_->read({window_.data() + read_end_, bytes});
  read_end_ += count;
  ended_ = count == 0;
}

bool TextSource::fill() {
  if (ended_) return false;
  if (original_) original_->advance_to(offset());
  std::memmove(window_.data(), window_.data() + begin_, read_end_ - begin_);
  dropped_ += begin_;
  end_ -= begin_;
  read_end_ -= begin_;
  begin_ = 0;
  // Callers scan an unfinished record again after each fill. Doubling a long one keeps that linear.
  const size_t held = end_;
  const size_t wanted = held < kReadBytes ? 0 : 2 * held;
  do {
    read_more(std::min<uint64_t>(kReadBytes, kHeadBytes + 4 * (dropped_ + read_end_)));
    decode();
  } while (!ended_ && (end_ == held || end_ < wanted));
  return end_ > held;
}

void TextSource::decode() {
  std::string_view fresh(window_.data() + end_, read_end_ - end_);
  if (!decoder_) {
    const std::string_view whole =
        fresh.substr(0, fresh.size() - (ended_ ? 0 : unfinished_suffix(fresh)));
    if (encoding_ != "bytes") check_utf8(whole);  // It may choose a decoder.
    if (!decoder_) {
      end_ += whole.size();
      return;
    }
  }
  std::string decoded;
  const std::string_view undecoded = fresh;
  if (!decoder_->convert(fresh, decoded) || (ended_ && !fresh.empty())) {
    const std::string before = std::string(text()) + decoded;
    constexpr size_t kShownBytes = 40;
    fail("{} is not valid {} after {}: it is damaged or cut short, or needs another --encoding",
         name(), encoding_,
         quote(before.substr(before.size() - std::min(before.size(), kShownBytes))));
  }
  if (ended_) decoder_->finish(decoded);
  if (original_) original_->append(undecoded.substr(0, undecoded.size() - fresh.size()));
  const size_t decoded_end = end_ + decoded.size();
  decoded += fresh;
  window_.replace(end_, std::string::npos, decoded);
  read_end_ = window_.size();
  end_ = decoded_end;
  window_.append(kPaddingBytes, ' ');
}

void TextSource::check_utf8(std::string_view fresh) {
  size_t characters = 0;
  size_t strays = 0;
  for (std::string_view rest = fresh.substr(ascii_prefix(fresh)); !rest.empty();
       rest.remove_prefix(ascii_prefix(rest))) {
    const size_t length = utf8_length(rest);
    ++(length == 0 ? strays : characters);
    rest.remove_prefix(std::max<size_t>(length, 1));
  }
  const bool is_another = encoding_ == "ASCII" && strays > characters;
  if (is_another) {
    use_encoding(kWindows1252);
  } else if (characters > 0) {
    encoding_ = kUtf8;
  }
  if (strays == 0 || has_noted("not UTF-8")) return;
  const char* reading = is_another ? "not UTF-8, so read as Windows-1252 (Latin-1)"
                                   : "bytes that are not UTF-8 are kept as they are";
  // A few stray bytes among many good characters are damage, not another encoding.
  const bool may_be_another = !is_export_ && 4 * strays > characters;
  if (is_export_) {
    note("not UTF-8", fmt::format("an export: {}", reading));
  } else if (const auto likely = may_be_another ? likely_encoding(fresh) : std::nullopt) {
    warn("not UTF-8", fmt::format("{0}, but the text looks like {1}; if it is, pass --encoding {1}",
                                  reading, *likely));
  } else if (is_another) {
    note("not UTF-8", fmt::format("{}; if it is another, pass --encoding", reading));
  } else {
    warn("not UTF-8",
         fmt::format("{}; if the file has another encoding, pass --encoding", reading));
  }
}

std::string_view TextSource::sample() {
  const auto has_line = [&] { return text().find_first_of("\r\n") != std::string_view::npos; };
  const auto deadline = std::chrono::steady_clock::now() + kPatience;
  while (!ended_ && text().size() < (has_line() ? kSampleBytes : kMaxSampleBytes)) {
    const auto left = deadline - std::chrono::steady_clock::now();
    if (has_line() && !bytes_->wait(std::chrono::ceil<std::chrono::milliseconds>(left))) break;
    fill();
  }
  if (ended_ && text().size() <= kSampleBytes) return text();
  size_t last = text().find_last_of("\r\n", kSampleBytes);
  if (last == std::string_view::npos) last = text().find_first_of("\r\n");
  return last == std::string_view::npos ? text() : text().substr(0, last + 1);
}

std::string_view TextSource::read_all(size_t max_bytes) {
  while (text().size() <= max_bytes && fill()) {
  }
  if (text().size() > max_bytes) {
    fail(ErrorKind::kLimit, "{} is longer than {} bytes", name(), max_bytes);
  }
  return text();
}

std::string TextSource::original_bytes(std::string_view part) {
  UF_CHECK(options_.keep_original);
  if (!original_) return std::string(part);
  const uint64_t begin = dropped_ + (part.data() - window_.data());
  // The ASCII that came before the encoding showed itself was not decoded.
  std::string bytes(part.substr(0, std::max(begin, original_->offset()) - begin));
  original_->advance_to(begin);
  return bytes += original_->advance_to(begin + part.size());
}

void TextSource::warn(std::string_view topic, std::string_view message, uint64_t line) {
  if (!has_noted(topic)) note(topic, fmt::format("warning: {}", message), line);
}

void TextSource::note(std::string_view topic, std::string_view message, uint64_t line) {
  if (has_noted(topic)) return;
  noted_.emplace(topic);
  options_.notes(line == 0 ? fmt::format("{}: {}", name(), message)
                           : fmt::format("{}:{}: {}", name(), line, message));
}

}  // namespace uf::input
