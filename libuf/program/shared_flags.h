#pragma once

#include "libuf/net/access.h"
#include "libuf/program/flags.h"

// The flags that several programs have in common.
namespace uf {

// Secrets come from files or from UF_SECRET and UF_READ_SECRET, never from the command line, which
// other users can see.
class AccessFlags {
 public:
  void declare_for_client(Flags flags);
  void declare_for_server(Flags flags);  // In addition.
  Access access() const;

 private:
  std::string secret_file_;
  std::string read_secret_file_;
  Access access_;
};

// Sets a server process up: logging, signals and the limit on open files.
void prepare_server_process();

// Prints the line that tells a supervisor that the server is up.
void announce_ready(std::string_view details);

}  // namespace uf
