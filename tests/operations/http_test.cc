#include <doctest/doctest.h>

#include <regex>

#include <deque>

#include "libuf/net/connection.h"
#include "tests/operations/operating.h"

namespace uf::test {
namespace {

TEST_CASE("metrics pass promtool, and follow operations, refusals and a node's death") {
  Cluster cluster(2, {"--deny-key", "bad"});
  Client client = cluster.client();
  fill(client, 100, 4);
  client.unite({"key0", "key4"});
  CHECK(contains(error_of([&] { client.unite({"key0", "bad"}); }), "DENIED"));
  const auto metrics = [&] { return fetch(cluster.http_address + "/metrics").body; };
  const std::string text = metrics();
  const Outcome lint = run({"promtool", "check", "metrics"}, text);
  CHECK_MESSAGE(lint.status == 0, lint.err);
  for (const char* line : {"\nufstore_items 100\n", "\nufstore_sets 24\n", "\nufstore_serving 1\n",
                           "\nufstore_refusals_total{kind=\"DENIED\"} 1\n",
                           "\nufstore_operations_total{command=\"UF.UNION\"} 2\n",
                           "_seconds_bucket{command=\"UF.UNION\",le=\"+Inf\"} 2\n",
                           "\nufstore_node_up{node=\"1\"} 1\n"}) {
    CHECK_MESSAGE(contains(text, line), line);
  }
  cluster.nodes[1].process->kill();
  CHECK(eventually([&] { return contains(metrics(), "\nufstore_node_up{node=\"1\"} 0\n"); }));
  CHECK(fetch(cluster.http_address + "/readyz").status == 200);
}

TEST_CASE("metrics show the cache, and its hit rate falls once keys have to be looked up") {
  const Cluster cluster(2, {"--memory-mib", "1"});
  Client client = cluster.client();
  const auto metric = [&](const std::string& name) {
    const std::string text = fetch(cluster.http_address + "/metrics").body;
    const std::string start = "\nufstore_" + name + ' ';
    const size_t at = text.find(start);
    REQUIRE_MESSAGE(at != std::string::npos, name);
    return std::stod(text.substr(at + start.size()));
  };
  client.unite({"a", "b", "c"});
  CHECK(metric("resident_keys") == 3);
  CHECK(metric("dirty_keys") == 3);
  CHECK(metric("writing_back") == 0);
  CHECK(metric("cache_bytes") < metric("cache_limit_bytes"));
  CHECK(metric("keys_named_total") == 3);
  CHECK(metric("cache_hit_ratio") == 1);

  fill(client, 300, 1);
  CHECK(eventually([&] { return metric("resident_keys") < 100; }));
  CHECK(metric("evictions_total") > 200);
  for (size_t i = 0; i < 300; ++i) client.find("key" + std::to_string(i));
  const double misses = metric("cache_misses_total");
  CHECK(misses > 200);
  CHECK(metric("cache_hit_ratio") == doctest::Approx(1 - misses / metric("keys_named_total")));
}

TEST_CASE("a router that waits for a node is healthy but not ready") {
  Cluster cluster(1);
  cluster.stop_all();
  cluster.router.launch();
  CHECK(eventually([&] { return fetch(cluster.http_address + "/healthz").status == 200; }));
  CHECK(fetch(cluster.http_address + "/readyz").status == 503);
  const Words like_haproxy = {"--request", "OPTIONS", "--http1.0", "--header", "Host:"};
  CHECK(fetch(cluster.http_address + "/healthz", like_haproxy).status == 200);
  CHECK(fetch(cluster.http_address + "/readyz", like_haproxy).status == 503);
  CHECK(fetch(cluster.http_address + "/metrics", like_haproxy).status == 405);
  CHECK(fetch(cluster.http_address + "/api/sets").status == 503);
  const std::string metrics = fetch(cluster.http_address + "/metrics").body;
  CHECK(contains(metrics, "\nufstore_serving 0\n"));
  CHECK(run({"promtool", "check", "metrics"}, metrics).status == 0);
  CHECK(contains(output_of(cluster.ufctl({"status"})), "starting"));
  cluster.nodes[0].start();
  CHECK(eventually([&] { return fetch(cluster.http_address + "/readyz").status == 200; }));
  CHECK(fetch(cluster.http_address + "/readyz", like_haproxy).status == 200);
}

TEST_CASE("the site only reads, only under its own name, and bounds what it takes in") {
  Cluster cluster(1);
  const std::string url = cluster.http_address + "/api/status";
  CHECK(fetch(url, {"--header", "Host: localhost:9"}).status == 200);
  CHECK(fetch(url, {"--header", "Host: 127.0.0.1.rebound.example"}).status == 403);
  CHECK(fetch(url, {"--data", std::string(100'000, 'x')}).status == 405);
  CHECK(fetch(url, {"--header", "Cookie: " + std::string(40'000, 'x')}).status == 431);
  CHECK(fetch(url, {"--header", "Range: bytes=" + std::string(8000, '1') + '-'}).status == 200);
  CHECK(fetch(url, {"--request", "NONSENSE"}).status == 400);
  CHECK(fetch(cluster.http_address + "/api/key?key=").status == 400);
  CHECK(fetch(cluster.http_address + "/api/key?key=nobody").status == 404);

  EventLoop loop;
  std::deque<Connection> idle;
  for (size_t i = 0; i < 200; ++i) {
    idle.emplace_back(dial(loop, Address::parse(cluster.http_address), nullptr),
                      [&idle, i] { idle[i].read_more(); });
  }
  const auto within_a_minute = EventLoop::Clock::now() + 60s;
  REQUIRE(loop.run_until([&] { return idle.back().is_open(); }, within_a_minute));
  CHECK(fetch(url).status == 200);
  CHECK(loop.run_until([&] { return idle.back().input_ended(); }, within_a_minute));
}

TEST_CASE("a port in use is an error that names it") {
  const Cluster cluster(1);
  const Outcome second =
      run({program("uf-router"), "--data", cluster.files.path("second"), "--nodes", free_address(),
           "--listen", free_address(), "--resp", "off", "--http", cluster.http_address});
  CHECK(second.status == 1);
  CHECK(contains(second.err, "cannot listen on " + cluster.http_address));
}

std::string page_in_browser(const Cluster& cluster, const std::string& path) {
  return output_of(
      run({"env", "HOME=" + cluster.files.path(),
           "DBUS_SESSION_BUS_ADDRESS=disabled:", "DBUS_SYSTEM_BUS_ADDRESS=disabled:", "chromium",
           "--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking",
           "--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND , EXCLUDE 127.0.0.1",
           "--virtual-time-budget=5000", "--dump-dom", "http://" + cluster.http_address + path}));
}

TEST_CASE("the dashboard shows the cache, and a key that contains HTML as text") {
  const Cluster cluster(2);
  cluster.client().unite({"<img src=x onerror=alert(1)>&+", "</dd><script>alert(2)</script>\x1B"});
  const std::string page =
      page_in_browser(cluster, "/#%3Cimg%20src%3Dx%20onerror%3Dalert(1)%3E%26%2B");
  INFO(page);
  CHECK(contains(page, R"(<span class="key">&lt;img src=x onerror=alert(1)&gt;&amp;+</span>)"));
  CHECK(contains(page, R"(>&lt;/dd&gt;&lt;script&gt;alert(2)&lt;/script&gt;\x1b</a>)"));
  CHECK(contains(page, cluster.nodes[1].address));
  CHECK(contains(page, "<polyline"));
  CHECK(contains(page, "<dt>Resident keys</dt><dd>2</dd>"));
  CHECK(contains(page, R"(<dt>Dirty keys</dt><dd>2</dd><dd class="faint">write-back rests</dd>)"));
  CHECK(contains(page, "<dt>Hit rate</dt><dd>100.0%</dd>"));
  CHECK(contains(page, "start it with --keep-edges"));
}

TEST_CASE("the dashboard draws a set and the path between two keys, with keys and labels as text") {
  const Cluster cluster(2, {"--keep-edges"});
  Client client = cluster.client();
  client.join({"<b>ann</b>", "</svg><img src=x>", "aside"}, "<script>alert(1)</script>", 0.5);
  client.join({"</svg><img src=x>", "bob&co"}, "web");
  const std::string page = page_in_browser(cluster, "/?to=bob%26co#%3Cb%3Eann%3C%2Fb%3E");
  INFO(page);
  const auto count = [&](const std::string& pattern) {
    const std::regex regex(pattern);
    return std::distance(std::sregex_iterator(page.begin(), page.end(), regex),
                         std::sregex_iterator());
  };
  CHECK(count(R"(<circle cx="[0-9.]+" cy="[0-9.]+")") == 4);
  CHECK(count("<line [^>]*><title>") == 3);
  CHECK(count("<line [^>]*on-path") == 2);
  CHECK(contains(page, ">&lt;/svg&gt;&lt;img src=x&gt;</text>"));
  CHECK(
      contains(page, R"(<td><span class="key">&lt;script&gt;alert(1)&lt;/script&gt;</span></td>)"));
  CHECK(contains(page, "<td>0.5</td>"));
  CHECK(count(R"(>[^<"]*<(b|img src=x|script)>)") == 0);
}

}  // namespace
}  // namespace uf::test
