#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# overlays.sh [DIRECTORY]: compiles every overlay, into out/overlays by default.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

out=${1:-$TOP/out/overlays}
need cpp device-tree-compiler
mkdir -p "$out"

# A fragment reopens port@N without its reg, which the base tree has.
for source in "$TOP"/arch/arm64/boot/dts/overlays/*.dtso; do
	cpp -nostdinc -undef -x assembler-with-cpp "$source" |
		dtc -@ -Wno-unit_address_vs_reg -o "$out/$(basename "$source" .dtso).dtbo" \
			-I dts -O dtb - ||
		die "cannot compile $source"
done
say "overlays are in $out"
