#pragma once

#include <string>

namespace uf::ctl {

// A directory under $TMPDIR that is removed when this object ends, and also when the process does,
// however it ends. Make it before starting any thread.
class TemporaryDirectory {
 public:
  TemporaryDirectory();
  TemporaryDirectory(const TemporaryDirectory&) = delete;
  ~TemporaryDirectory();

  const std::string& path() const { return path_; }

 private:
  std::string path_;
  int lifeline_ = -1;
  int cleaner_ = -1;
};

}  // namespace uf::ctl
