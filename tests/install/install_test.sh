#!/usr/bin/env bash
# Uses netprox from outside, as a plugin author and as a C++ program: install_test.sh CASE SOURCE BUILD
set -euo pipefail
source_dir=$2
build_dir=$3
work=$(readlink -f "$(mktemp -d)")
trap 'rm -rf "$work"' EXIT
cd "$work"
unset NETPROX_PLUGIN_PATH CMAKE_PREFIX_PATH DESTDIR

# expect TEXT COMMAND...: the command succeeds, and prints the text.
expect() {
  local output
  if ! output=$("${@:2}") || [[ $output != *"$1"* ]]; then
    printf 'expected "%s" from: %s\n%s\n' "$1" "${*:2}" "$output"
    exit 1
  fi
}

# The package must do without netprox's own dependencies.
build() {
  "$CMAKE" -S "$1" -B "$2" --no-warn-unused-cli "${@:3}" \
    -DCMAKE_DISABLE_FIND_PACKAGE_{Boost,Eigen3,TBB,fmt,MPI}=ON
  "$CMAKE" --build "$2"
}

check_new_plugin() {
  "$1" plugin new deadband
  build deadband deadband/build
  expect solved "$1" solve deadband/example.prox
}

# check_embedding PREFIX FOLDER, where FOLDER holds examples/ and problems/.
check_embedding() {
  build "$2/examples" embedding -DCMAKE_PREFIX_PATH="$1"
  # Each level moves 0.6 / (2 * 3) toward the other.
  expect "two levels: 1.1 and 2.9" embedding/embed
  expect "solved, objective 23.56" embedding/embed "$2/problems/regression.prox"
}

# check_man_page NETPROX PAGE: it has every flag of every command.
check_man_page() {
  local command flag
  for command in solve check batch "plugin list" "plugin new" "plugin test"; do
    # shellcheck disable=SC2086 # a command may be two words
    for flag in $("$1" $command --help | grep -oE '^ +--[a-z-]+'); do
      expect "$flag" sed 's/\\-/-/g' "$2"
    done
  done
}

# check_plugin_copies PREFIX: each bundled plugin needs only the installed headers, and Eigen.
check_plugin_copies() {
  cp -r "$source_dir/plugins" copies
  local source
  for source in copies/*.cpp; do
    "$CXX" -std=c++20 -fsyntax-only -I "$1/include" -isystem "$EIGEN" "$source"
  done
  mkdir own
  "$CXX" -std=c++20 -shared -fPIC -I "$1/include" copies/l1.cpp -o own/l1.so
  expect "1 of 1 passed" "$1/bin/netprox" plugin test own/l1.so
}

build_tree() {
  check_new_plugin "$build_dir/netprox"
  check_embedding "$build_dir" "$source_dir"
}

moved_prefix() {
  local prefix="$work/moved here"
  "$CMAKE" --install "$build_dir" --prefix "$work/first" >/dev/null
  mv first "$prefix"
  if grep -rF -e "$source_dir" -e "$build_dir" -e "$work" "$prefix/lib/cmake"; then
    echo "the installed package names a fixed path"
    exit 1
  fi
  ln -s "$prefix/bin/netprox" link
  expect solved ./link solve "$prefix/share/netprox/problems/regression.prox"
  expect "$prefix/lib/netprox/plugins" ./link plugin list --json
  check_man_page ./link "$prefix/share/man/man1/netprox.1"
  check_new_plugin ./link
  check_plugin_copies "$prefix"
  check_embedding "$prefix" "$prefix/share/netprox"

  # It is the prefix's plugins that the program uses, not the build tree's.
  rm "$prefix/lib/netprox/plugins/l1.so"
  expect "$prefix/lib/netprox/plugins" bash -c '! embedding/embed 2>&1'
}

"$1"
