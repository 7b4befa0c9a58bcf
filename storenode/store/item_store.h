#pragma once

#include <map>
#include <set>

#include "storenode/store/pending_write.h"

namespace uf {

// A refusal that leaves the store at a position, as DiskDamage does too. After any other error it
// must be opened anew.
struct Refused {
  NodeResponse::Refusal kind;
  std::string reason;
};

// One node's items on an open disk. Its contents are always those of one journal position.
class ItemStore {
 public:
  explicit ItemStore(std::unique_ptr<Disk> disk);

  const records::Meta& meta() const { return meta_; }
  std::string config();
  void sync();
  std::string damage() { return disk_->damage(); }
  bool has_pins() const { return !pins_.empty(); }
  bool scrub() { return disk_->scrub({}); }

  // Each carries out the request of that name. The caller has checked who sent it.
  void claim(const Claim& claim);
  std::vector<Answer> apply(const NodeRequest& request);
  void scan(const NodeRequest& request, NodeResponse& response);
  void reset();
  void refill(const NodeRequest& request);
  void retire();

 private:
  void commit(PendingWrite& write, records::Meta meta, bool sync);
  void start_over(const records::Meta& meta);
  void list_temporary_keys(char prefix, Position through, std::vector<std::string>& keys) const;

  std::unique_ptr<Disk> disk_;
  records::Meta meta_;
  std::set<std::string> temporary_keys_;
  KeptValues kept_values_;
  std::map<uint64_t, std::unique_ptr<DiskView>> pins_;
  uint64_t dropped_items_ = 0;  // Since space was last reclaimed.
  uint64_t dropped_bytes_ = 0;
};

}  // namespace uf
