#include "libuf/wire/client_messages.h"
#include "libuf/wire/frame.h"
#include "router/server/protocol.h"

namespace uf {
namespace {

class NativeProtocol : public Protocol {
 public:
  size_t read(std::string_view input, size_t limit_bytes, size_t count,
              Commands& commands) override {
    constexpr size_t kEnvelopeBytes = 1024;
    size_t used = 0;
    if (next_ == batch_.size()) {
      const auto frame = first_frame(input, FrameKind::kClient, limit_bytes + kEnvelopeBytes);
      batch_ = frame ? decode_client_request(*frame) : Batch();
      next_ = 0;
      used = frame ? frame->size() : 0;
    }
    for (; next_ < batch_.size() && count > 0; ++next_, --count) {
      words_of(batch_, next_, words_);
      commands.words.insert(commands.words.end(), words_.begin(), words_.end());
      commands.ends.push_back(commands.words.size());
    }
    return used;
  }

  void write(Session::Response response, std::string& output) override {
    constexpr size_t kFrameBytes = 1 << 20;
    held_bytes_ += bytes_in(response.reply);
    held_.push_back(std::move(response.reply));
    if (held_bytes_ >= kFrameBytes) flush(output);
  }

  void flush(std::string& output) override {
    if (!held_.empty()) put_client_response(output, held_);
    held_.clear();
    held_bytes_ = 0;
  }

  bool clients_find_the_leader() const override { return true; }

 private:
  Batch batch_;
  size_t next_ = 0;
  std::vector<std::string_view> words_;
  std::vector<Reply> held_;
  size_t held_bytes_ = 0;
};

}  // namespace

std::unique_ptr<Protocol> make_native_protocol() { return std::make_unique<NativeProtocol>(); }

}  // namespace uf
