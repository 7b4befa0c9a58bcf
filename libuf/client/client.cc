#include <uf/client.h>

#include <algorithm>
#include <array>

#include "libuf/base/check.h"
#include "libuf/base/text.h"
#include "libuf/client/channel.h"
#include "libuf/client/replies.h"
#include "libuf/wire/change_names.h"
#include "libuf/wire/client_messages.h"

namespace uf {
namespace {

Batch command(std::string_view name, const Client::Keys& keys) {
  Batch batch;
  batch.add(name);
  for (const std::string& key : keys) batch.arg(key);
  return batch;
}

Batch command(std::string_view name, const Client::Pairs& pairs) {
  Batch batch;
  batch.add(name);
  for (const auto& [first, second] : pairs) batch.arg(first).arg(second);
  return batch;
}

std::vector<std::optional<std::string>> optional_strings(Reply array) {
  std::vector<std::optional<std::string>> strings(array.as_array().size());
  for (size_t i = 0; i < strings.size(); ++i) {
    if (!array.elements[i].check().is_nil()) strings[i] = std::move(array.elements[i].text);
  }
  return strings;
}

Change change_of(const Reply& event) {
  const std::vector<Reply>& words = event.as_array();
  const std::string& type = words.at(0).as_string();
  const auto* known = std::ranges::find(kChangeNames, type);
  if (known == kChangeNames.end())
    fail("this client does not know the change {}; upgrade ufstore", quote(type));
  Change change{static_cast<Change::Type>(known - kChangeNames.begin()), words.at(1).as_string()};
  for (size_t i = 2; i < words.size(); ++i) change.keys.push_back(words[i].as_string());
  return change;
}

}  // namespace

Client::Client(ClientOptions options) : channel_(std::make_unique<Channel>(std::move(options))) {}
Client::Client(std::unique_ptr<Channel> channel) : channel_(std::move(channel)) {}
Client::Client(Client&&) noexcept = default;
Client& Client::operator=(Client&&) noexcept = default;
Client::~Client() = default;

std::string Client::unite(const Keys& keys) {
  return only(run(command("UF.UNION", keys))).as_string();
}

std::vector<Reply> Client::unite_pairs(const Pairs& pairs) {
  if (pairs.empty()) return {};
  return only(run(command("UF.MUNION", pairs))).elements;
}

bool Client::add(std::string_view key, std::optional<unsigned> node) {
  const Reply created =
      node ? call({"UF.ADD", key, "NODE", std::to_string(*node)}) : call({"UF.ADD", key});
  return created.as_integer() != 0;
}

std::string Client::split(const Keys& keys) {
  return only(run(command("UF.SPLIT", keys))).as_string();
}

std::optional<std::string> Client::find(std::string_view key) {
  return call({"UF.FIND", key}).as_optional_string();
}

std::vector<std::optional<std::string>> Client::find_many(const Keys& keys) {
  if (keys.empty()) return {};
  return optional_strings(only(run(command("UF.MFIND", keys))));
}

bool Client::same(std::string_view a, std::string_view b) {
  return call({"UF.SAME", a, b}).as_integer() != 0;
}

uint64_t Client::size(std::string_view key) { return call({"UF.SIZE", key}).as_integer(); }

std::optional<unsigned> Client::where(std::string_view key) {
  const Reply node = call({"UF.WHERE", key});
  if (node.is_nil()) return {};
  return node.as_integer();
}

Page<Member> Client::members(std::string_view key, uint64_t cursor, size_t count,
                             bool with_values) {
  Batch batch;
  batch.add({"UF.MEMBERS", key, "CURSOR", std::to_string(cursor), "COUNT", std::to_string(count)});
  if (with_values) batch.arg("WITHVALUES");
  Reply reply = only(run(batch));
  Page<Member> page{cursor_of(reply)};
  auto words = optional_strings(std::move(reply.elements.at(1)));
  for (size_t i = 0; i < words.size(); ++i) {
    page.entries.push_back({std::move(words[i]).value()});
    if (with_values) page.entries.back().value = std::move(words.at(++i));
  }
  return page;
}

std::optional<std::string> Client::get(std::string_view key) {
  return call({"GET", key}).as_optional_string();
}

std::vector<std::optional<std::string>> Client::get_many(const Keys& keys) {
  if (keys.empty()) return {};
  return optional_strings(only(run(command("MGET", keys))));
}

void Client::set(std::string_view key, std::string_view value) { call({"SET", key, value}); }

void Client::set_many(const Pairs& keys_and_values) {
  if (!keys_and_values.empty()) only(run(command("MSET", keys_and_values)));
}

uint64_t Client::erase(const Keys& keys) {
  return keys.empty() ? 0 : only(run(command("DEL", keys))).as_integer();
}

bool Client::exists(std::string_view key) { return call({"EXISTS", key}).as_integer() != 0; }

uint64_t Client::count() { return call({"DBSIZE"}).as_integer(); }

Page<std::string> Client::scan(uint64_t cursor, size_t count) {
  const Reply reply = call({"SCAN", std::to_string(cursor), "COUNT", std::to_string(count)});
  Page<std::string> page{cursor_of(reply)};
  for (const Reply& key : reply.elements.at(1).as_array()) page.entries.push_back(key.as_string());
  return page;
}

Changes Client::changes(uint64_t cursor, size_t count, std::chrono::milliseconds block) {
  Batch batch;
  batch.add({"UF.CHANGES", std::to_string(cursor), "COUNT", std::to_string(count)});
  if (block.count() > 0) batch.arg("BLOCK").arg(std::to_string(block.count()));
  const Reply reply = only(channel_->exchange(batch, block));
  Changes changes{cursor_of(reply)};
  for (const Reply& event : reply.elements.at(1).as_array())
    changes.events.push_back(change_of(event));
  return changes;
}

void Client::settle() {
  only(channel_->exchange(Batch().add("UF.SETTLE"), std::chrono::milliseconds::max()));
}

Purged Client::purge(DryRun dry_run) {
  Batch batch;
  batch.add("UF.PURGE");
  if (dry_run == DryRun::kYes) batch.arg("DRYRUN");
  const std::vector<Reply> fields =
      only(channel_->exchange(batch, std::chrono::milliseconds::max())).elements;
  const auto count = [&](size_t field) {
    return static_cast<uint64_t>(fields.at(2 * field + 1).as_integer());
  };
  Purged purged{count(0), count(1), count(2)};
  for (const Reply& place : fields.at(7).as_array())
    purged.out_of_reach.push_back(place.as_string());
  return purged;
}

Reply Client::call(std::initializer_list<std::string_view> words) {
  return only(run(Batch().add(words)));
}

std::vector<Reply> Client::run(const Batch& batch) { return channel_->exchange(batch); }

std::vector<Reply> Client::run_atomically(const Batch& batch) {
  Batch transaction;
  transaction.add("MULTI");
  std::vector<std::string_view> words;
  for (size_t i = 0; i < batch.size(); ++i) {
    words_of(batch, i, words);
    transaction.add(words[0]);
    for (const std::string_view word : std::span(words).subspan(1)) transaction.arg(word);
  }
  std::vector<Reply> replies = run(transaction.add("EXEC"));
  for (const Reply& reply : replies) reply.check();
  return std::move(replies.back().elements);
}

void Client::send(const Batch& batch) { channel_->send(batch); }
std::vector<Reply> Client::receive() { return channel_->receive(); }
void Client::set_timeout(std::chrono::milliseconds timeout) { channel_->timeout() = timeout; }

}  // namespace uf
