#!/usr/bin/env bash
# Installs the servers that the suites in test/services need: all of them, or those named. Each has a script in
# scripts/servers, which runs in its own folder of the cache and must return at once when it has nothing to do.
set -euo pipefail
export BURNISH_ROOT="$(cd "$(dirname "$0")/.." && pwd)"
cache="${XDG_CACHE_HOME:-$HOME/.cache}/burnish/servers"

# Installs a conda-forge package, given as name=version, into the current folder's env/.
conda_forge() {
  [ "$(cat installed 2>/dev/null)" = "$1" ] && return
  command -v micromamba >/dev/null || { echo "Installing $1 needs micromamba on the PATH." >&2; return 1; }
  rm -rf env
  micromamba create --yes --quiet --prefix "$PWD/env" --override-channels --channel conda-forge "$1"
  echo "$1" >installed
}
export -f conda_forge

names=("$@")
if [ $# -eq 0 ]; then
  for script in "$BURNISH_ROOT"/scripts/servers/*.sh; do names+=("$(basename "$script" .sh)"); done
fi
for name in "${names[@]}"; do
  mkdir -p "$cache/$name"
  (cd "$cache/$name" && bash -euo pipefail "$BURNISH_ROOT/scripts/servers/$name.sh")
done
