#include "libuf/base/log.h"
#include "libuf/base/random_id.h"
#include "libuf/disk/rocks_disk.h"
#include "libuf/program/shared_flags.h"
#include "storenode/server/node_server.h"

namespace uf {
namespace {

struct NodeProgram {
  std::string data;
  std::string listen;
  uint64_t memory_mib = RocksOptions().memory_mib;
  AccessFlags access_flags;

  void declare(Flags flags) {
    flags.add("--data DIR", data, "The node's directory, created if need be").required();
    flags.add("--listen HOST:PORT", listen, "Where the router reaches this node").required();
    flags.add("--memory-mib MIB", memory_mib, "For RocksDB's write buffers and cache")
        .within(16, 1 << 24);
    access_flags.declare_for_client(flags);
    access_flags.declare_for_server(flags);
    flags.examples("  uf-storenode --data /var/lib/ufstore/node --listen 127.0.0.1:7500");
    flags.action([this] { return serve(); });
  }

  int serve() const {
    prepare_server_process();
    const Access access = access_flags.access();
    const Address address = Address::parse(listen);
    access.check_may_listen(address);
    EventLoop loop;
    loop.stop_on_signals();
    const RocksOptions disk = node_disk_options(data, memory_mib);
    StorageNode node([&] { return open_rocks_disk(disk); }, random_id(), access);
    const NodeServer server(loop, node, address, access);
    announce_ready("listen=" + server.address().text());
    loop.run();
    return 0;
  }
};

}  // namespace
}  // namespace uf

int main(int argc, char** argv) {
  uf::NodeProgram program;
  return uf::run_program("uf-storenode", "A storage node of ufstore: it keeps items in RocksDB.",
                         argc, argv, [&](uf::Flags flags) { program.declare(flags); });
}
