#include <doctest/doctest.h>

#include "libuf/client/harmless_commands.h"
#include "router/commands/command.h"

namespace uf::test {

TEST_CASE("every command that a client repeats on its own exists, and changes nothing") {
  for (const std::string_view name : kHarmlessCommands) {
    CAPTURE(std::string(name));
    const Command* command = find_command(name);
    REQUIRE(command != nullptr);
    CHECK_FALSE(command->is(Command::kWrites | Command::kAdministers));
  }
}

}  // namespace uf::test
