#pragma once

#include <functional>
#include <list>

namespace uf {

enum class Progress { kWaiting, kBusy, kDone };

// Work that outlasts a command. Each task is polled until it is done, and each poll is short.
class Tasks {
 public:
  void start(std::function<Progress()> task) { tasks_.push_back(std::move(task)); }

  // True if one of them could go on at once.
  bool poll() {
    bool busy = false;
    for (auto task = tasks_.begin(); task != tasks_.end();) {
      const Progress progress = (*task)();
      busy |= progress != Progress::kWaiting;
      task = progress == Progress::kDone ? tasks_.erase(task) : std::next(task);
    }
    return busy;
  }

 private:
  std::list<std::function<Progress()>> tasks_;
};

}  // namespace uf
