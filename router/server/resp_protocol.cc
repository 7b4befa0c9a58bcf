// RESP, the Redis protocol. A command is an array of bulk strings, or else a line of words.

#include <charconv>
#include <deque>

#include "libuf/base/text.h"
#include "router/server/protocol.h"

namespace uf {
namespace {

constexpr size_t kMaxLineBytes = 64 << 10;
constexpr size_t kMaxHeaderBytes = 24;

void put_header(std::string& out, char type, int64_t number) {
  std::array<char, kMaxHeaderBytes> header{type};
  char* end = std::to_chars(&header[1], &header[kMaxHeaderBytes - 2], number).ptr;
  *end++ = '\r';
  *end++ = '\n';
  out.append(header.data(), end - header.data());
}

void put_reply(std::string& out, const Reply& reply, bool resp3) {
  switch (reply.type) {
    case Reply::Type::kNil:
      out += resp3 ? "_\r\n" : "$-1\r\n";
      return;
    case Reply::Type::kInteger:
      return put_header(out, ':', reply.number);
    case Reply::Type::kString:
      put_header(out, '$', std::ssize(reply.text));
      out.append(reply.text).append("\r\n");
      return;
    case Reply::Type::kStatus:
      out.append("+").append(reply.text).append("\r\n");
      return;
    case Reply::Type::kError:
      out.append("-").append(printable(reply.text)).append("\r\n");
      return;
    case Reply::Type::kArray:
    case Reply::Type::kMap:
      const bool as_map = resp3 && reply.type == Reply::Type::kMap;
      put_header(out, as_map ? '%' : '*', std::ssize(reply.elements) / (as_map ? 2 : 1));
      for (const Reply& element : reply.elements) put_reply(out, element, resp3);
  }
}

// The number in a header such as "$12\r\n" at `at`, which it steps past. Nothing if it is not all
// there.
std::optional<uint64_t> read_header(std::string_view input, size_t& at, char type) {
  if (at == input.size()) return {};
  if (input[at] != type)
    fail("Protocol error: expected '{}', got {}", type, quote(input.substr(at, 1)));
  uint64_t number = 0;
  size_t end = at + 1;
  for (; end < input.size() && input[end] >= '0' && input[end] <= '9' && end - at < 19; ++end) {
    number = number * 10 + (input[end] - '0');
  }
  if (end > at + 1 && end + 1 < input.size() && input[end] == '\r' && input[end + 1] == '\n') {
    at = end + 2;
    return number;
  }
  const std::string_view ending = input.substr(end, 2);
  if (!std::string_view("\r\n").starts_with(ending) || (end == at + 1 && !ending.empty())) {
    fail("Protocol error: invalid length after '{}'", type);
  }
  return {};
}

char unescape(std::string_view line, size_t& at) {
  const char letter = line[at++];
  const char* digits = line.data() + at;
  uint8_t byte = 0;
  if (letter == 'x' && at + 2 <= line.size() &&
      std::from_chars(digits, digits + 2, byte, 16).ptr == digits + 2) {
    at += 2;
    return static_cast<char>(byte);
  }
  const size_t known = std::string_view("nrtba").find(letter);
  return known == std::string_view::npos ? letter : "\n\r\t\b\a"[known];
}

// One word of an inline command, with quotes and escapes as redis-cli has them.
std::string read_inline_word(std::string_view line, size_t& at) {
  const auto ends_word = [&] { return at == line.size() || line[at] == ' ' || line[at] == '\t'; };
  std::string word;
  while (!ends_word() && line[at] != '"' && line[at] != '\'') word += line[at++];
  if (ends_word()) return word;
  const char quote_mark = line[at++];
  while (at < line.size() && line[at] != quote_mark) {
    const bool escapes =
        line[at] == '\\' && at + 1 < line.size() && (quote_mark == '"' || line[at + 1] == '\'');
    word += escapes ? unescape(line, ++at) : line[at++];
  }
  if (at++ == line.size() || !ends_word()) fail("Protocol error: unbalanced quotes in request");
  return word;
}

class RespProtocol : public Protocol {
 public:
  size_t read(std::string_view input, size_t limit_bytes, size_t count,
              Commands& commands) override {
    inline_words_.clear();
    size_t used = 0;
    try {
      for (size_t length = 0; commands.ends.size() < count && used < input.size(); used += length) {
        const std::string_view rest = input.substr(used);
        const size_t words_before = commands.words.size();
        length = rest[0] == '*' ? read_array(rest, limit_bytes, commands.words)
                                : read_inline(rest, commands.words);
        if (length == 0) break;
        if (commands.words.size() > words_before) commands.ends.push_back(commands.words.size());
      }
    } catch (const Error&) {
      if (commands.ends.empty()) throw;  // Otherwise the next call meets the same fault first.
      scanned_ = 0;
    }
    return used;
  }

  void write(Session::Response response, std::string& output) override {
    if (!response.pushes) return put_reply(output, response.reply, response.resp3);
    for (const Reply& message : response.reply.elements) {
      put_header(output, response.resp3 ? '>' : '*', std::ssize(message.elements));
      for (const Reply& part : message.elements) put_reply(output, part, response.resp3);
    }
  }
  void flush(std::string&) override {}

  bool clients_find_the_leader() const override { return false; }

 private:
  // Each returns the command's length, or 0 if it is not all there. An array that arrives in pieces
  // is scanned from where the last call stopped, so a large one takes linear time.
  size_t read_array(std::string_view input, size_t limit_bytes,
                    std::vector<std::string_view>& words) {
    if (scanned_ == 0) {
      const auto count = read_header(input, scanned_, '*');
      if (!count) return 0;
      if (*count > kMaxArguments)
        fail(ErrorKind::kLimit, "a command has at most {} words", kMaxArguments);
      word_count_ = *count;
      spans_.clear();
    }
    while (spans_.size() < word_count_) {
      size_t at = scanned_;
      const auto length = read_header(input, at, '$');
      if (!length) return 0;
      if (at + *length > limit_bytes)
        fail(ErrorKind::kLimit, "a request has at most {} bytes", limit_bytes);
      if (input.size() < at + *length + 2) return 0;
      if (input[at + *length] != '\r' || input[at + *length + 1] != '\n') {
        fail("Protocol error: a bulk string is longer than its length says");
      }
      spans_.emplace_back(at, *length);
      scanned_ = at + *length + 2;
    }
    for (const auto& [at, length] : spans_) words.emplace_back(input.data() + at, length);
    return std::exchange(scanned_, 0);
  }

  size_t read_inline(std::string_view input, std::vector<std::string_view>& words) {
    if (input.starts_with("UFc") || input.starts_with("UFn")) {
      fail("Protocol error: this port speaks the Redis protocol, not the native one");
    }
    const size_t end = input.substr(0, kMaxLineBytes).find('\n');
    if (end == std::string_view::npos) {
      if (input.size() < kMaxLineBytes) return 0;
      fail(ErrorKind::kLimit, "an inline command has at most {} bytes", kMaxLineBytes);
    }
    std::string_view line = input.substr(0, end);
    if (line.ends_with('\r')) line.remove_suffix(1);
    // A web page can make a browser post to this port, with commands in the body.
    if (line.starts_with("POST ") || equal_ignoring_case(line.substr(0, 5), "Host:")) {
      fail("Protocol error: this port speaks the Redis protocol, not HTTP");
    }
    for (size_t at = 0; (at = line.find_first_not_of(" \t", at)) != std::string_view::npos;) {
      words.emplace_back(inline_words_.emplace_back(read_inline_word(line, at)));
    }
    return end + 1;
  }

  size_t scanned_ = 0;
  size_t word_count_ = 0;
  std::vector<std::pair<uint32_t, uint32_t>> spans_;
  std::deque<std::string> inline_words_;
};

}  // namespace

std::unique_ptr<Protocol> make_resp_protocol() { return std::make_unique<RespProtocol>(); }

}  // namespace uf
