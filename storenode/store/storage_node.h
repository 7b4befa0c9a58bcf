#pragma once

#include "libuf/net/access.h"
#include "storenode/store/item_store.h"

namespace uf {

// A storage node without its network: it decides whom to obey, and turns requests into responses.
// After a disk failure it refuses everything until the disk can be opened again. Damage
// fails only the requests that meet it, and is reported with every response.
class StorageNode {
 public:
  // Throws if the disk cannot be opened. `instance` is a random number.
  StorageNode(DiskOpener open_disk, uint64_t instance, Access access = {});

  NodeResponse handle(const NodeRequest& request);
  // The same for whole frames. `trusted` is set once a request has shown the secret.
  std::string handle_frame(std::string_view frame, bool& trusted);

 private:
  NodeResponse respond(const NodeRequest& request);
  void carry_out(const NodeRequest& request, NodeResponse& response);
  void scrub(uint64_t demand);
  void check_claim(const Claim& claim, bool is_new) const;

  DiskOpener open_disk_;
  uint64_t instance_;
  Access access_;
  std::optional<ItemStore> store_;
  uint64_t connection_ = 0;
  uint64_t scrubbing_ = 0;  // The demand that is under way,
  uint64_t scrubbed_ = 0;   // and the latest that was met.
  std::string last_failure_;
  std::string logged_damage_;
};

}  // namespace uf
