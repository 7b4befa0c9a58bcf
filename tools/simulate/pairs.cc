#include "tools/simulate/pairs.h"

#include "libuf/base/check.h"
#include "libuf/sets/key_dictionary.h"
#include "tools/input/text/input_files.h"

namespace uf::simulate {

namespace {

void add_pairs(input::PairReader& reader, input::Rejects& rejects, KeyDictionary& keys,
               Trace& trace) {
  input::KeyGroups batch;
  std::vector<ItemId> items;
  while (true) {
    try {
      if (!reader.read(batch)) break;
    } catch (const input::BadRow& row) {
      rejects.add(row);
      continue;
    }
    items.resize(batch.closed_keys());
    keys.intern_all(std::span(batch.keys).first(items.size()), items);
    if (keys.size() > kMaxItems) fail(ErrorKind::kLimit, "there are over {} keys", kMaxItems);
    uint32_t first = 0;
    for (const input::KeyGroups::Group& group : batch.groups) {
      // A lone key is joined to itself, which only makes it exist.
      for (uint32_t other = std::min(first + 1, group.end - 1); other < group.end; ++other) {
        trace.unions.emplace_back(index(items[first]), index(items[other]));
      }
      first = group.end;
    }
  }
}

}  // namespace

Trace read_pairs(const std::string& path, const input::InputOptions& text,
                 const input::PairOptions& pairs) {
  const std::vector<input::InputFile> files = input::list_files(std::span(&path, 1), text);
  input::Rejects rejects(text, input::paths_of(files));
  input::FieldCensus census;
  KeyDictionary keys;
  Trace trace;
  for (const input::InputFile& file : files) {
    input::TextSource source(file.path, file.options);
    input::PairReader reader(source, pairs, census);
    add_pairs(reader, rejects, keys, trace);
  }
  census.check();
  if (rejects.count() > 0 && text.notes) {
    text.notes(fmt::format("skipped {} bad rows; see {}", rejects.count(), rejects.path()));
  }
  return trace;
}

}  // namespace uf::simulate
