#include "tools/dedup/spool.h"

#include <uf/limits.h>

#include <algorithm>
#include <cstring>

namespace uf::dedup {
namespace {

constexpr size_t kEntryBlockBytes = size_t{256} << 10;

// An entry is this, as it lies in memory, and then the id. Its ticket is its offset.
struct Header {
  uint64_t body_offset;  // Of the text, which the record, its original and the file's name follow.
  uint64_t line;
  uint32_t id_bytes;
  uint32_t text_bytes;
  uint32_t record_bytes;
  uint32_t original_bytes;
  uint32_t file_bytes;
};

uint32_t length(const std::string& text) { return text.size(); }

}  // namespace

std::vector<Spool::Ticket> Spool::append(std::span<const Document> documents) {
  std::vector<Ticket> tickets;
  std::string entries;
  buffer_.clear();
  for (const Document& document : documents) {
    tickets.push_back(entries_.size() + entries.size());
    const Header header{bodies_.size() + buffer_.size(),
                        document.line,
                        length(document.id),
                        length(document.text),
                        length(document.record),
                        length(document.original),
                        length(document.file)};
    entries.append(reinterpret_cast<const char*>(&header), sizeof header).append(document.id);
    buffer_.append(document.text)
        .append(document.record)
        .append(document.original)
        .append(document.file);
  }
  entries_.append(entries.data(), entries.size());
  bodies_.append(buffer_.data(), buffer_.size());
  return tickets;
}

std::vector<Spool::Entry> Spool::read_entries(Ticket& ticket, size_t bytes) const {
  std::string block(std::min<uint64_t>(bytes, entries_.size() - ticket), '\0');
  entries_.read(ticket, block.data(), block.size());
  std::vector<Entry> entries;
  for (std::string_view rest = block; rest.size() >= sizeof(Header);) {
    Header header{};
    std::memcpy(&header, rest.data(), sizeof header);
    const size_t size = sizeof header + header.id_bytes;
    if (rest.size() < size) break;
    const Extent text{header.body_offset, header.text_bytes};
    const Extent record{text.offset + text.size, header.record_bytes};
    const Extent original{record.offset + record.size, header.original_bytes};
    const Extent file{original.offset + original.size, header.file_bytes};
    entries.push_back({ticket, std::string(rest.substr(sizeof header, header.id_bytes)), text,
                       record, original, file, header.line});
    rest.remove_prefix(size);
    ticket += size;
  }
  return entries;
}

std::vector<Spool::Entry> Spool::next_entries(Ticket& ticket) const {
  return read_entries(ticket, kEntryBlockBytes);
}

Spool::Entry Spool::entry(Ticket ticket) const {
  return read_entries(ticket, sizeof(Header) + kMaxKeyBytes).front();
}

std::string Spool::read(Extent extent) const {
  std::string bytes(extent.size, '\0');
  bodies_.read(extent.offset, bytes.data(), bytes.size());
  return bytes;
}

}  // namespace uf::dedup
