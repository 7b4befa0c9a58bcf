#pragma once

#include "tests/support/environment.h"

namespace uf::test {

// Node looks for packages beside the script, and tests/run installs them into the build. So this
// copies a script of the source tree to where it finds them, and returns the copy's path.
inline std::string node_script(const Scratch& files, const std::string& script) {
  std::error_code exists;
  std::filesystem::create_symlink(build_directory() / "node_modules", files.path("node_modules"),
                                  exists);
  return files.write("script.mjs", read_file(source_directory() / script));
}

}  // namespace uf::test
