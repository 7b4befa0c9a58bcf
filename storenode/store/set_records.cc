#include "storenode/store/set_records.h"

namespace uf::records {
namespace {

constexpr const char* kWhat = "a set's record";

}  // namespace

std::string encode_block(const Block& block) {
  std::string out;
  Birth previous = block.front() - block.front() % kBirthsPerBlock;
  for (const Birth birth : block) put_number(out, birth - std::exchange(previous, birth));
  return out;
}

Block decode_block(uint64_t number, std::string_view bytes) {
  Block block;
  block.reserve(bytes.size());
  ByteReader reader(bytes, kWhat);
  for (Birth birth = number * kBirthsPerBlock; block.empty() || !reader.done();) {
    const uint64_t distance = reader.number();
    birth += distance;
    if ((distance == 0 && !block.empty()) || birth / kBirthsPerBlock != number) reader.damaged();
    block.push_back(birth);
  }
  return block;
}

std::string encode_head(const Head& head, uint64_t round) {
  std::string out;
  put_number(out, round);
  put_origins(out, head.origins);
  put_number(out, head.first_block_number());
  return out + encode_block(head.first_block);
}

Head decode_head(std::string_view bytes, Round round) {
  ByteReader reader(bytes, kWhat);
  const bool has_old_origins = reader.number() != round.number;
  OriginTotals origins = read_origins(reader);
  if (origins.empty()) reader.damaged();
  if (has_old_origins) origins = {{round.node, items_in(origins)}};
  const uint64_t number = reader.number();
  return {std::move(origins), decode_block(number, reader.rest())};
}

std::string block_key(Tag tag, uint64_t number) {
  return head_key(tag) + ordered_key(kSet, number).substr(1);
}

void scan_blocks(DiskView& disk, Tag tag, uint64_t first_number,
                 const std::function<bool(uint64_t number, std::string_view bytes)>& visit) {
  const size_t head_key_bytes = head_key(tag).size();
  disk.scan(block_key(tag, first_number), head_key(tag + 1),
            [&](std::string_view key, std::string_view bytes) {
              return visit(ByteReader(key.substr(head_key_bytes), kWhat).ordered(), bytes);
            });
}

}  // namespace uf::records
