# shellcheck shell=bash
# What the set-up scripts share. Source it; it changes to the root of the checkout.

set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../.."

# install_packages GROUP... installs what is missing of those groups in packages.txt.
install_packages() {
  local package missing=() as_root=()
  while read -r package; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] ||
      missing+=("$package")
  done < <(awk -v groups=" $* " 'index(groups, " " $1 " ") { for (i = 2; i <= NF; i++) print $i }' \
    tools/setup/packages.txt)
  # Node may well come from elsewhere, and Debian's packages would conflict with it.
  if [[ " $* " == *" test "* ]] && ! command -v npm >/dev/null; then missing+=(nodejs npm); fi
  ((${#missing[@]})) || return 0
  ((EUID == 0)) || as_root=(sudo)
  echo "Installing ${missing[*]}" >&2
  "${as_root[@]}" apt-get update -qq >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2 </dev/null
}

# configure DIRECTORY [CMAKE FLAG...]
configure() {
  local directory=$1 fresh=()
  shift
  if [[ ! -f $directory/CMakeCache.txt ]]; then
    fresh=(-G Ninja -DCMAKE_CXX_COMPILER_LAUNCHER=ccache -DCMAKE_EXE_LINKER_FLAGS=-fuse-ld=mold)
  fi
  cmake -S . -B "$directory" --log-level=WARNING "${fresh[@]}" "$@" >&2
}

# build DIRECTORY [TARGET...]
build() {
  local directory=$1
  shift
  CCACHE_BASEDIR=$PWD cmake --build "$directory" --parallel "$(nproc)" --target "${@:-all}" >&2
}
