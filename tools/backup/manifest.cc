// A manifest is text, a fact a line, with numbers in decimal:
//
//   ufstore-backup VERSION
//   position N
//   items N
//   index-entries N
//   option NAME VALUE...        in a value, %XX stands for a byte
//   part NODE BYTES CHECKSUM
//   checksum N                  of all the lines above
//
// Checksums are XXH3, 64 bits.

#include "tools/backup/manifest.h"

#include <xxhash.h>

#include <charconv>
#include <fstream>

#include "libuf/base/bytes.h"
#include "libuf/base/text.h"
#include "tools/files/new_file.h"

namespace uf::backup {
namespace {

namespace fs = std::filesystem;

constexpr uint64_t kVersion = 2;
constexpr std::string_view kHeading = "ufstore-backup";
constexpr const char* kFileName = "MANIFEST";
constexpr size_t kMaxBytes = 16 << 20;

std::string escaped(std::string_view value) {
  std::string word;
  for (const unsigned char c : value) {
    word += c > ' ' && c <= '~' && c != '%' ? std::string(1, static_cast<char>(c))
                                            : fmt::format("%{:02X}", c);
  }
  return word;
}

std::string unescaped(std::string_view word) {
  std::string value;
  for (ByteReader reader(word, "the backup's manifest"); !reader.done();) {
    uint8_t byte = reader.byte();
    if (byte == '%') {
      const std::string_view digits = reader.take(2);
      if (std::from_chars(digits.begin(), digits.end(), byte, 16).ptr != digits.end())
        reader.damaged();
    }
    put_byte(value, byte);
  }
  return value;
}

std::string checksum_line(std::string_view text) {
  return fmt::format("checksum {}\n", XXH3_64bits(text.data(), text.size()));
}

// The lines above the checksum, once that and the heading are found right.
std::vector<std::string> checked_lines(const fs::path& path) {
  std::ifstream file(path, std::ios::binary);
  std::error_code error;
  const uintmax_t size = fs::file_size(path, error);
  if (!file || error) {
    fail("cannot read {}, so {} is not a complete backup", path.string(),
         path.parent_path().string());
  }
  std::string text(std::min<uintmax_t>(size, kMaxBytes), '\0');
  file.read(text.data(), std::ssize(text));
  const auto heading = split_at(text.substr(0, text.find('\n')), ' ');
  const bool has_heading = heading.size() == 2 && heading[0] == kHeading;
  check_version(has_heading ? parse_unsigned(heading[1]).value_or(0) : 0, kVersion, path.string());
  const size_t end = text.rfind("\nchecksum ");
  if (end == std::string::npos || text.substr(end + 1) != checksum_line(text.substr(0, end + 1))) {
    fail("{} is damaged: its checksum does not match; use another backup", path.string());
  }
  return split_at(text.substr(0, end), '\n');
}

}  // namespace

fs::path part_path(const fs::path& directory, uint64_t node) {
  return directory / fmt::format("node-{}.part", node);
}

Manifest Manifest::read(const fs::path& directory) {
  Manifest manifest;
  const fs::path path = directory / kFileName;
  for (const std::string& line : checked_lines(path)) {
    const std::vector<std::string> words = split_at(line, ' ');
    const auto reject = [&] {
      fail("{} is damaged: {} makes no sense", path.string(), quote(line));
    };
    const auto number = [&](size_t i) {
      const auto value = i < words.size() ? parse_unsigned(words[i]) : std::nullopt;
      if (!value) reject();
      return value.value_or(0);
    };
    if (words.size() < 2) reject();
    if (words[0] == kHeading) {
      manifest.has_pairs = number(1) > 1;
    } else if (words[0] == "position") {
      manifest.position = number(1);
    } else if (words[0] == "items") {
      manifest.items = number(1);
    } else if (words[0] == "index-entries") {
      manifest.index_entries = number(1);
    } else if (words[0] == "part") {
      manifest.parts.push_back({number(1), number(2), number(3)});
    } else if (words[0] == "option") {
      std::vector<std::string>& values = manifest.options[words[1]];
      for (size_t i = 2; i < words.size(); ++i) values.push_back(unescaped(words[i]));
    } else {
      reject();
    }
  }
  return manifest;
}

void Manifest::write(const fs::path& directory) const {
  std::string text = fmt::format("{} {}\nposition {}\nitems {}\nindex-entries {}\n", kHeading,
                                 has_pairs ? kVersion : 1, position, items, index_entries);
  for (const auto& [name, values] : options) {
    text += "option " + name;
    for (const std::string& value : values) text += ' ' + escaped(value);
    text += '\n';
  }
  for (const Part& part : parts)
    text += fmt::format("part {} {} {}\n", part.node, part.bytes, part.checksum);
  // One that a crash cuts short fails its checksum, so it needs no rename.
  files::NewFile file(directory / kFileName);
  file.append(text + checksum_line(text));
  file.sync();
  file.keep();
}

uint64_t Manifest::bytes() const {
  uint64_t total = 0;
  for (const Part& part : parts) total += part.bytes;
  return total;
}

}  // namespace uf::backup
