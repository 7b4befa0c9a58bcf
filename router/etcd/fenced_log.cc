// The keys:
//
//   PREFIX:leader       see election.cc
//   PREFIX:head         version, epoch, end, bytes written and fence, as numbers
//   PREFIX:entries:...  see segments.cc
//   PREFIX:events:...
//
// Every transaction requires the leader key of this term and the head as it was last written, and
// writes a head that never was before. So a transaction that is sent twice happens once, and the
// head tells whether one whose answer was lost has happened.

#include "router/etcd/fenced_log.h"

#include "libuf/base/bytes.h"
#include "libuf/base/text.h"
#include "router/etcd/election.h"

namespace uf {
namespace {

constexpr uint64_t kVersion = 1;
constexpr size_t kPieceBytesPerRequest = 1 << 20;  // With a commit's own, below etcd's 1.5 MiB.
// Before 3.4.17, etcd's gateway passes on no larger reply. Base64 adds a third to each piece.
constexpr size_t kMaxReplyBytes = 4 << 20;
constexpr size_t kKeyAndSyntaxBytes = 1024;
constexpr size_t kPiecesPerPage =
    kMaxReplyBytes / (Segments::kPieceBytes * 4 / 3 + kKeyAndSyntaxBytes);
constexpr size_t kRevisionOverheadBytes = 256;

[[noreturn]] void fail_as_deposed() {
  fail(ErrorKind::kUnavailable, "this router no longer leads: its key in etcd is gone");
}

}  // namespace

FencedLog::FencedLog(EtcdClient& etcd, const EtcdOptions& options, EtcdClient::Revision fence,
                     Compact compact)
    : etcd_(etcd),
      options_(options),
      fence_(fence),
      compact_(std::move(compact)),
      head_key_(options.key("head")),
      entries_(options.key("entries:"), &JournalRecord::entry),
      events_(options.key("events:"), &JournalRecord::events) {}

JournalContents FencedLog::load(Epoch epoch_above) {
  read_head();
  head_.epoch = std::max(head_.epoch, epoch_above) + 1;
  write({.erasures = {{entries_.key_at(head_.end), entries_.key_limit()},
                      {events_.key_at(head_.end), events_.key_limit()}}});
  auto entry_pairs = read_all(entries_);
  auto event_pairs = read_all(events_);
  confirm();  // Or the pages may be of different moments, which would look like damage.

  std::map<Position, JournalRecord> records;
  entries_.load(std::move(entry_pairs), records);
  if (head_.end != (records.empty() ? 0 : records.rbegin()->first + 1))
    fail("the journal in etcd is damaged: entry {} is missing", head_.end - 1);
  events_.load(std::move(event_pairs), records);
  JournalContents contents{head_.epoch};
  for (auto& [position, record] : records) contents.records.push_back(std::move(record));
  return contents;
}

void FencedLog::read_head() {
  const auto stored = etcd_.get(head_key_);
  if (!stored) {
    if (etcd_.range(entries_.key_at(0), entries_.key_limit(), 1, Segments::kPieceBytes).empty())
      return;
    confirm();
    fail("the journal in etcd is damaged: the key {} is missing", quote(head_key_));
  }
  ByteReader reader(stored->value, "the journal's head in etcd");
  check_version(reader.number(), kVersion, "the journal in etcd");
  head_ = {reader.number(), reader.number(), reader.number()};
  head_revision_ = stored->modified;
}

std::vector<EtcdClient::Pair> FencedLog::read_all(const Segments& segments) {
  std::vector<EtcdClient::Pair> pairs;
  for (std::string from = segments.key_at(0);; from = pairs.back().key + '\0') {
    auto page = etcd_.range(from, segments.key_limit(), kPiecesPerPage, Segments::kPieceBytes);
    std::ranges::move(page, std::back_inserter(pairs));
    if (page.size() < kPiecesPerPage) return pairs;
  }
}

void FencedLog::append(const std::vector<JournalRecord>& records) {
  UF_CHECK(records.front().position >= head_.end);
  std::vector<EtcdClient::Transaction::Put> pieces;
  EtcdClient::Transaction commit;
  entries_.append(records, pieces, commit);
  events_.append(records, pieces, commit);

  std::vector<EtcdClient::Transaction::Put> batch;
  size_t batch_bytes = 0;
  for (auto& piece : pieces) {
    if (batch_bytes + piece.value.size() > kPieceBytesPerRequest) {
      write({.puts = std::exchange(batch, {})});
      batch_bytes = 0;
    }
    batch_bytes += piece.value.size();
    batch.push_back(std::move(piece));
  }
  std::ranges::move(batch, std::back_inserter(commit.puts));
  head_.end = records.back().position + 1;
  write(std::move(commit));
}

void FencedLog::trim(Position entries_below, Position events_below) {
  EtcdClient::Transaction commit;
  entries_.trim(entries_below, commit);
  events_.trim(events_below, commit);
  if (!commit.erasures.empty()) write(std::move(commit));
}

EtcdClient::Revision FencedLog::erase_all_below(Position entries_below, Position events_below) {
  if (entries_.close_segments_below(entries_below) != 0) return 0;
  trim(0, events_.close_segments_below(events_below));
  return head_revision_;
}

// Not a transaction of conditions alone: etcd answers that from one member, without a quorum.
void FencedLog::confirm() {
  const auto holder = etcd_.get(leader_key(options_));
  if (!holder || holder->created != fence_) fail_as_deposed();
}

void FencedLog::write(EtcdClient::Transaction transaction) {
  const uint64_t written_before = head_.written;
  head_.written += kRevisionOverheadBytes;
  for (const auto& put : transaction.puts)
    head_.written += kRevisionOverheadBytes + put.value.size();
  std::string head;
  for (const uint64_t number : {kVersion, head_.epoch, head_.end, head_.written, fence_})
    put_number(head, number);

  transaction.if_created = {{leader_key(options_), fence_}};
  transaction.if_modified = {{head_key_, head_revision_}};
  transaction.puts.push_back({head_key_, head});
  transaction.else_get = head_key_;
  const auto [revision, found] = etcd_.commit(transaction);
  if (revision == 0 && !(found && found->value == head)) fail_as_deposed();
  head_revision_ = revision != 0 ? revision : found->modified;

  const uint64_t step = options_.compact_bytes;
  if (step != 0 && head_.written / step != written_before / step) compact_(head_revision_);
}

}  // namespace uf
