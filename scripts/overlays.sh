#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# overlays.sh [DIRECTORY]: compiles every overlay, into out/overlays by default.
# Image builders run this too, so it installs nothing, and writes only there.

set -euo pipefail
die() { printf '%s: %s\n' "${0##*/}" "$*" >&2; exit 1; }

top=$(CDPATH='' cd "$(dirname "$0")/.." && pwd)
out=${1:-$top/out/overlays}
for program in cpp dtc; do
	command -v $program >/dev/null ||
		die "$program is not on PATH; Debian has it in ${program/dtc/device-tree-compiler}"
done
mkdir -p "$out"

# dtc does not know a dormant fragment@N, and cannot see a port's siblings in the base tree.
for source in "$top"/arch/arm64/boot/dts/overlays/*.dtso; do
	cpp -nostdinc -undef -x assembler-with-cpp "$source" |
		dtc -@ -Wno-unit_address_vs_reg -Wno-graph_child_address -I dts -O dtb \
			-o "$out/$(basename "$source" .dtso).dtbo" - ||
		die "cannot compile $source"
done
echo "== overlays are in $out" >&2
