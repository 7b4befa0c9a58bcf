// The etcd journal behind a relay that loses answers and repeats requests.

#include <doctest/doctest.h>
#include <httplib.h>

#include "tests/journal/driven_journal.h"

namespace uf::test {
namespace {

class Relay {
 public:
  explicit Relay(std::string target) : target_(std::move(target)) {
    server_.Post(".*", [this](const httplib::Request& request, httplib::Response& response) {
      response.set_content(pass_on(request.path, request.body), "application/json");
    });
    server_.set_keep_alive_max_count(1);
    url_ = "http://127.0.0.1:" + std::to_string(server_.bind_to_any_port("127.0.0.1"));
    thread_ = std::jthread([this] { server_.listen_after_bind(); });
    eventually([&] { return server_.is_running(); });
  }
  ~Relay() { server_.stop(); }

  const std::string& url() const { return url_; }

  void repeat_all_transactions() {
    const std::lock_guard lock(mutex_);
    for (const std::string& body : transactions_) post(kTransaction, body);
  }

  std::atomic<int> transactions_left = INT_MAX;  // Further ones do not reach etcd.

 private:
  static constexpr const char* kTransaction = "/v3/kv/txn";

  // Each transaction is carried out, but answered only when it comes again.
  std::string pass_on(const std::string& path, const std::string& body) {
    if (path != kTransaction) return post(path, body);
    const std::lock_guard lock(mutex_);
    if (transactions_.contains(body)) return post(path, body);
    if (--transactions_left >= 0) post(path, *transactions_.insert(body).first);
    return {};
  }

  std::string post(const std::string& path, const std::string& body) const {
    const auto response = httplib::Client(target_).Post(path, body, "application/json");
    return response ? response->body : "";
  }

  std::string target_;
  std::string url_;
  std::mutex mutex_;
  std::set<std::string> transactions_;
  httplib::Server server_;
  std::jthread thread_;
};

TEST_CASE("a write whose answer is lost succeeds, and one that arrives again late does nothing") {
  const EtcdCluster etcd;
  Relay relay(etcd.urls());
  {
    DrivenJournal journal(etcd_journal_with(options_for(relay.url())));
    for (const JournalRecord& record : make_records(1, 4)) CHECK(journal.append({record}));
    journal.trim(4, 4);
    relay.repeat_all_transactions();
    CHECK(journal.append(make_records(5, 5, 2 << 20)));
  }
  CHECK(DrivenJournal(etcd_journal_with(options_for(etcd.urls()))).opened().records ==
        Records{make_records(4, 4)[0], make_records(5, 5, 2 << 20)[0]});
}

TEST_CASE("a large append that is cut short is reported lost, and leaves nothing behind") {
  const EtcdCluster etcd;
  Relay relay(etcd.urls());
  EtcdOptions options = options_for(relay.url());
  options.lease = 2s;
  {
    DrivenJournal journal(etcd_journal_with(options));
    CHECK(journal.append(make_records(1, 1)));
    relay.transactions_left = 1;
    CHECK_FALSE(journal.append(make_records(2, 2, 1 << 20)));
    CHECK_FALSE(journal.loss_is_permanent);
  }
  CHECK(contains(etcd.etcdctl({"get", "--prefix", "--keys-only", "/"}).out, "0002:00000003"));
  const auto make = etcd_journal_with(options_for(etcd.urls()));
  CHECK(DrivenJournal(make).append(make_records(2, 2)));
  CHECK(DrivenJournal(make).opened().records == make_records(1, 2));
}

}  // namespace
}  // namespace uf::test
