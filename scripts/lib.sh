# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Shared by the development scripts: the cache, Debian packages, kernel builds.

set -euo pipefail

TOP=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
CACHE=${TV_LVDS_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/panel-tv-lvds}
JOBS=$(nproc)
export TOP CACHE JOBS PYTHONDONTWRITEBYTECODE=1
export PATH=$PATH:/usr/sbin:/sbin
# A caller's "make ARCH=... test" must not leak into the kernel builds below.
unset MAKEFLAGS MAKELEVEL MFLAGS ARCH CROSS_COMPILE
mkdir -p "$CACHE"

say() { printf '== %s\n' "$*" >&2; }
die() { printf '%s: %s\n' "${0##*/}" "$*" >&2; exit 1; }

as_root() {
	if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

# need PACKAGE...: install those that are missing.
need() {
	local pkg missing=()

	if ! command -v dpkg-query >/dev/null; then
		say "not a Debian system; assuming that it has: $*"
		return
	fi
	for pkg; do
		[ "$(dpkg-query -Wf '${db:Status-Status}' "$pkg" 2>/dev/null)" = installed ] ||
			missing+=("$pkg")
	done
	[ ${#missing[@]} -gt 0 ] || return 0
	say "installing Debian packages: ${missing[*]}"
	# One broken third-party source must not stop us; the install tells.
	as_root apt-get update -qq >&2 || true
	logged "$CACHE/apt.log" as_root env DEBIAN_FRONTEND=noninteractive \
		apt-get -o DPkg::Lock::Timeout=600 install -y --no-install-recommends "${missing[@]}"
}

# logged FILE COMMAND...: quiet unless it fails.
logged() {
	local log=$1

	shift
	"$@" >"$log" 2>&1 && return
	tail -n 40 "$log" >&2
	die "failed: $* (whole log: $log)"
}

# unpack_source TARBALL: prints the tree, unpacked once for each tarball.
unpack_source() {
	local name id dir

	name=$(basename "$1" .tar.xz)
	id=$(stat -c '%s %Y' "$1")
	dir=$CACHE/src/$name
	if [ "$(cat "$dir.id" 2>/dev/null)" != "$id" ]; then
		say "unpacking $name"
		rm -rf "$dir" "$dir.id"
		mkdir -p "$CACHE/src"
		tar -C "$CACHE/src" -I 'xz -T0' -xf "$1" || die "cannot unpack $1"
		echo "$id" >"$dir.id"
	fi
	echo "$dir"
}

# Prints the kernel source that the tests use: $KSRC, or Debian's 6.12.
kernel_source() {
	if [ -n "${KSRC:-}" ]; then
		[ -f "$KSRC/arch/um/Kconfig" ] || die "KSRC=$KSRC is not a kernel source tree"
		realpath "$KSRC"
	else
		need linux-source-6.12 xz-utils
		unpack_source /usr/src/linux-source-6.12.tar.xz
	fi
}

# configure_kernel SOURCE BUILD FRAGMENT MAKE-ARG...
configure_kernel() {
	local src=$1 out=$2 fragment=$3 lost

	shift 3
	mkdir -p "$out"
	logged "$out/config.log" make -C "$src" O="$out" "$@" \
		KCONFIG_ALLCONFIG="$fragment" allnoconfig
	lost=$(grep '^CONFIG_' "$fragment" | grep -vxFf "$out/.config" || true)
	[ -z "$lost" ] || die "$src does not offer: $lost"
}

# build_kernel BUILD MAKE-ARG...: shows progress, keeps the log.
build_kernel() {
	local out=$1

	shift
	make -C "$out" -j"$JOBS" "$@" 2>&1 | tee "$out/build.log" | {
		local n=0 tag file

		while read -r tag file; do
			[ "$tag" = CC ] && [ $((++n % 100)) = 0 ] || continue
			echo "   $n files compiled, now at $file" >&2
		done
	} || { tail -n 40 "$out/build.log" >&2; die "the kernel build failed: $out/build.log"; }
}
