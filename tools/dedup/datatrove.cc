#include "tools/dedup/datatrove.h"

#include <algorithm>
#include <fstream>
#include <map>
#include <set>
#include <vector>

#include "libuf/base/check.h"
#include "libuf/base/text.h"
#include "tools/files/output_file.h"
#include "tools/output/progress.h"

namespace uf::dedup {
namespace {

namespace fs = std::filesystem;
using files::OutputFile;

constexpr size_t kMatchBytes = 16;
constexpr size_t kBatchMatches = 32768;
constexpr size_t kScanKeys = 16384;
constexpr std::string_view kKeyPrefix = "datatrove/";

uint32_t file_of(Place place) { return place >> 32; }
uint32_t document_of(Place place) { return place & UINT32_MAX; }

uint64_t load_number(const char* bytes) {
  uint64_t number = 0;
  for (int i = 3; i >= 0; --i) number = number << 8 | static_cast<uint8_t>(bytes[i]);
  return number;
}

Place load_place(const char* bytes) { return load_number(bytes) << 32 | load_number(bytes + 4); }

void write_numbers(OutputFile& file, std::initializer_list<uint32_t> numbers) {
  std::string bytes;
  for (const uint32_t number : numbers) {
    for (int shift = 0; shift < 32; shift += 8) bytes += static_cast<char>(number >> shift);
  }
  file.write(bytes);
}

std::string key_of(Place place) {
  return fmt::format("{}{}/{}", kKeyPrefix, file_of(place), document_of(place));
}

std::optional<Place> place_of(std::string_view key) {
  if (!key.starts_with(kKeyPrefix)) return {};
  key.remove_prefix(kKeyPrefix.size());
  const size_t slash = key.find('/');
  if (slash == std::string_view::npos) return {};
  const auto file = parse_unsigned(key.substr(0, slash));
  const auto document = parse_unsigned(key.substr(slash + 1));
  if (!file || !document || *file > UINT32_MAX || *document > UINT32_MAX) return {};
  return *file << 32 | *document;
}

void check_whole(std::string_view name, uint64_t bytes) {
  if (bytes % kMatchBytes == 0) return;
  fail(
      "{} is truncated: its {} bytes are not a whole number of {}-byte matches. Run datatrove's "
      "stage 2 again for this bucket",
      name, bytes, kMatchBytes);
}

// Stage 2 writes BUCKET_WORKER.dups for every bucket and worker, even if it has no match. Without
// one of them, some duplicates would be kept.
void check_complete(const fs::path& directory, std::span<const fs::path> files,
                    std::optional<uint64_t> given_buckets) {
  std::set<std::pair<uint64_t, uint64_t>> found;
  uint64_t buckets = given_buckets.value_or(0);
  uint64_t workers = 0;
  for (const fs::path& file : files) {
    const std::vector<std::string> parts = split_at(file.stem().string(), '_');
    const auto bucket = parse_unsigned(parts.front());
    const auto worker = parse_unsigned(parts.back());
    if (parts.size() != 2 || !bucket || !worker) continue;
    if (given_buckets && *bucket >= *given_buckets) {
      fail("{} is beyond the {} buckets of --buckets", file.string(), buckets);
    }
    found.emplace(*bucket, *worker);
    buckets = std::max(buckets, *bucket + 1);
    workers = std::max(workers, *worker + 1);
  }
  for (uint64_t bucket = 0; bucket < buckets; ++bucket) {
    for (uint64_t worker = 0; worker < workers; ++worker) {
      if (found.contains({bucket, worker})) continue;
      fail("{} lacks {:05}_{:02}.dups. Run datatrove's stage 2 again for bucket {}",
           directory.string(), bucket, worker, bucket);
    }
  }
}

// Checks them all, so that a truncated file is found before anything is committed.
std::vector<fs::path> list_dups(const fs::path& directory) {
  if (!fs::is_directory(directory)) fail("{} is not a folder", quote(directory.string()));
  std::vector<fs::path> files;
  for (const fs::path& path : fs::directory_iterator(directory)) {
    if (path.extension() != ".dups") continue;
    check_whole(path.string(), fs::file_size(path));
    files.push_back(path);
  }
  if (files.empty()) {
    fail("{} has no .dups file. Give the output folder of datatrove's stage 2",
         quote(directory.string()));
  }
  std::ranges::sort(files);
  return files;
}

struct Member {
  Place place = 0;
  uint64_t cluster = 0;  // At first its set's name, then its smallest place, and last its id.
  uint32_t size = 0;
  bool removed = true;
};

std::vector<Member> read_members(Client& client) {
  std::vector<Member> members;
  Page<std::string> page;
  do {
    page = client.scan(page.cursor, kScanKeys);
    std::erase_if(page.entries, [](const std::string& key) { return !place_of(key); });
    if (page.entries.empty()) continue;
    const auto names = client.find_many(page.entries);
    for (size_t i = 0; i < names.size(); ++i) {
      if (!names[i]) continue;
      const auto name = place_of(*names[i]);
      if (!name) {
        fail("{} has been joined to {}, which is no datatrove document. Use a store of its own",
             quote(page.entries[i]), quote(*names[i]));
      }
      members.push_back({place_of(page.entries[i]).value_or(0), *name});
    }
  } while (page.cursor != 0);
  return members;
}

// Leaves the members in order of place, without the index marker. Returns the number of clusters.
uint64_t number_clusters(std::vector<Member>& members) {
  std::ranges::sort(members, {}, [](const Member& m) { return std::pair(m.cluster, m.place); });
  std::vector<Place> smallest;
  for (auto first = members.begin(); first != members.end();) {
    const auto end = std::find_if(first, members.end(),
                                  [&](const Member& m) { return m.cluster != first->cluster; });
    first->removed = (end - 1)->place == kIndexMarker;
    if (first->place != kIndexMarker) smallest.push_back(first->place);
    for (Member& member : std::span(first, end)) {
      member.cluster = first->place;
      member.size = end - first;
    }
    first = end;
  }
  std::ranges::sort(smallest);
  std::ranges::sort(members, {}, &Member::place);
  if (!members.empty() && members.back().place == kIndexMarker) members.pop_back();
  for (Member& member : members) {
    member.cluster = std::ranges::lower_bound(smallest, member.cluster) - smallest.begin();
  }
  return smallest.size();
}

std::string stem_of(Place place) { return fmt::format("{:06}", file_of(place)); }

void for_each_batch(const DatatroveJob& job, const fs::path& file,
                    const std::function<void(std::span<const Match>)>& take) {
  std::ifstream stream(file, std::ios::binary);
  read_dups(stream, file.string(), [&](std::span<const Match> all) {
    std::vector<Match> matches(all.begin(), all.end());
    if (job.ignore_index_matches) {
      std::erase_if(matches, [](const Match& match) { return match.left == kIndexMarker; });
    }
    if (!matches.empty()) take(matches);
  });
}

// The next stage would obey a file that another job left there, and drop the wrong documents.
void refuse_stale_results(Client& client, const DatatroveJob& job, std::span<const fs::path> dups) {
  if (!fs::is_directory(job.output_directory)) return;
  std::map<uint64_t, fs::path> stale;  // By file number, until this run proves to replace them.
  for (const fs::path& path : fs::directory_iterator(job.output_directory)) {
    const std::string extension = path.extension();
    if (extension != ".remove" && extension != ".clusters" && extension != ".sizes") continue;
    if (const auto file = parse_unsigned(path.stem().string())) stale.emplace(*file, path);
  }
  for (size_t i = 0; i < dups.size() && !stale.empty(); ++i) {
    for_each_batch(job, dups[i], [&](std::span<const Match> matches) {
      for (const Match& match : matches) {
        stale.erase(file_of(match.left));
        stale.erase(file_of(match.right));
      }
    });
  }
  if (stale.empty()) return;
  for (const Member& member : read_members(client)) stale.erase(file_of(member.place));
  if (stale.empty()) return;
  fail("{} is from another job. Remove it, or give an empty output folder. Nothing was committed",
       stale.begin()->second.string());
}

void write_results(const fs::path& directory, std::span<const Member> members) {
  for (auto member = members.begin(); member != members.end();) {
    const Place first = member->place;
    OutputFile remove(directory / (stem_of(first) + ".remove"));
    OutputFile clusters(directory / (stem_of(first) + ".clusters"));
    OutputFile sizes(directory / (stem_of(first) + ".sizes"));
    for (; member != members.end() && file_of(member->place) == file_of(first); ++member) {
      const uint32_t document = document_of(member->place);
      if (member->removed) write_numbers(remove, {document});
      write_numbers(clusters, {document, static_cast<uint32_t>(member->cluster)});
      write_numbers(sizes, {document, member->size});
    }
    for (OutputFile* file : {&remove, &clusters, &sizes}) file->finish();
  }
}

}  // namespace

// Not through the input layer: a first file number of 35,615 would look like gzip.
void read_dups(std::istream& stream, std::string_view name,
               const std::function<void(std::span<const Match>)>& take) {
  std::string buffer(kBatchMatches * kMatchBytes, '\0');
  std::vector<Match> matches;
  for (uint64_t total = 0; stream.good();) {
    stream.read(buffer.data(), static_cast<std::streamsize>(buffer.size()));
    const size_t count = stream.gcount();
    check_whole(name, total += count);
    matches.clear();
    for (size_t at = 0; at < count; at += kMatchBytes) {
      matches.push_back({load_place(&buffer[at]), load_place(&buffer[at + kMatchBytes / 2])});
    }
    if (!matches.empty()) take(matches);
  }
  if (!stream.eof()) fail("cannot read {}", name);
}

DatatroveSummary cluster_dups(Client& client, const DatatroveJob& job) {
  const std::vector<fs::path> files = list_dups(job.dups_directory);
  check_complete(job.dups_directory, files, job.buckets);
  refuse_stale_results(client, job, files);
  fs::create_directories(job.output_directory);
  DatatroveSummary summary{.dups_files = files.size()};
  output::Progress progress("Joining", files.size(), "pair");
  for (size_t i = 0; i < files.size(); ++i) {
    for_each_batch(job, files[i], [&](std::span<const Match> matches) {
      Client::Pairs pairs;
      for (const Match& match : matches)
        pairs.emplace_back(key_of(match.left), key_of(match.right));
      for (const Reply& reply : client.unite_pairs(pairs)) reply.check();
      summary.matches += pairs.size();
      progress.update(i, summary.matches);
    });
  }

  std::vector<Member> members = read_members(client);
  summary.clusters = number_clusters(members);
  summary.documents = members.size();
  summary.removed = std::ranges::count_if(members, &Member::removed);
  write_results(job.output_directory, members);
  return summary;
}

}  // namespace uf::dedup
