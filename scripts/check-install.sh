#!/usr/bin/env bash
# Installs the committed tree from a git URL, and from the packages that `cargo package` builds, and
# runs each copy outside the checkout.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
# Dependencies that are already built need not be built again.
export CARGO_TARGET_DIR="$root/target"
cd "$scratch"

try() {
  "$1" fit 'sin(x)' --on 0:pi/2 --odd --degree 9 | grep -F '3.338113e-9 (proved)'
  "$1" eval clevite-sin 45 | grep -F 0.7071067
  "$1" build sin --format q15 --unit turns --emit c -o sine.c
  cc -Wall -Wextra -Werror -c sine.c
  "$1" study -o study.html
  grep -q '<svg' study.html
  "$1" man -o hastings.1
  grep -F 'HASTINGS RECOVER' hastings.1
  rm sine.c study.html hastings.1
}

git clone --quiet "$root" clone
cargo install --locked --git "file://$scratch/clone" --root from-git hastings-cli
try from-git/bin/hastings

cargo package --manifest-path clone/Cargo.toml --workspace --no-verify
patches=()
for crate in datatron hastings hastings-trig hastings-cli; do
  mkdir "$crate"
  version=$(cargo pkgid --manifest-path "clone/crates/$crate/Cargo.toml" | sed 's/.*[#@]//')
  tar -xzf "$CARGO_TARGET_DIR/package/$crate-$version.crate" -C "$crate" --strip-components 1
  test -s "$crate/README.md" -a -s "$crate/LICENSE-MIT" -a -s "$crate/LICENSE-APACHE"
done
for crate in datatron hastings; do
  patches+=(--config "patch.crates-io.$crate.path='$scratch/$crate'")
done
rm -rf clone
cargo install --path hastings-cli --root from-packages "${patches[@]}"
try from-packages/bin/hastings
cargo check --manifest-path hastings-trig/Cargo.toml
