#pragma once

#include <uf/batch.h>
#include <uf/reply.h>

#include <deque>
#include <span>

// The native protocol. A client sends frames of commands. The router answers every command, in
// order, in frames of as many replies as are ready.
namespace uf {

void put_client_request(std::string& out, const Batch& batch);
Batch decode_client_request(std::string_view frame);

void put_client_response(std::string& out, std::span<const Reply> replies);
void decode_client_response(std::string_view frame, std::deque<Reply>& replies);  // Appends.

// The words of one of the batch's commands.
void words_of(const Batch& batch, size_t command, std::vector<std::string_view>& words);

}  // namespace uf
