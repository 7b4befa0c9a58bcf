#pragma once

#include <map>
#include <set>
#include <string>

namespace uf::input {

// The JSON fields that a user has named, over all the files of one run. A record, or a whole file,
// may lack a field. One that no record has is a mistake.
class FieldCensus {
 public:
  // `complaint` is the error if the field is never found.
  void expect(const std::string& name, const std::string& complaint) {
    complaints_.try_emplace(name, complaint);
  }
  void found(const std::string& name) { found_.insert(name); }
  bool has_found(const std::string& name) const { return found_.contains(name); }

  // Call it once every file has been read. Throws if a field was never found.
  void check() const;

 private:
  std::map<std::string, std::string> complaints_;
  std::set<std::string> found_;
};

}  // namespace uf::input
