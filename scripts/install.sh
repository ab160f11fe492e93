#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# install.sh install|uninstall: the module through DKMS, the rest under $PREFIX.
# $KVER names the kernel to build for; it defaults to the running one.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=scripts/stage.sh
. "$TOP/scripts/stage.sh"

PREFIX=${PREFIX:-/usr/local}
KVER=${KVER:-$(uname -r)}
# Each file installed and each directory made, children first.
MANIFEST=/var/lib/$NAME.files

remove_installed() {
	local path version

	while IFS= read -r path; do
		case $path in
		*/share/$NAME/deselect)
			[ "$1" != for-good ] || [ ! -x "$path" ] || "$path" ;;
		/usr/src/$NAME-*/dkms.conf)
			version=$(basename "${path%/*}")
			version=${version#"$NAME"-}
			[ -z "$(dkms status -m "$NAME" -v "$version")" ] ||
				dkms remove -m "$NAME" -v "$version" --all ;;
		esac
	done <"$MANIFEST"
	while IFS= read -r path; do
		if [[ $path != */ ]]; then
			rm -f "$path"
		elif [ -d "$path" ]; then
			rmdir --ignore-fail-on-non-empty "$path"
		fi
	done <"$MANIFEST"
	rm "$MANIFEST"
}

check_kernel() {
	local option headers=/lib/modules/$KVER/build

	[ -f "$headers/.config" ] ||
		die "no headers for kernel $KVER at $headers: install them" \
			"(linux-headers-$KVER), or name another kernel with KVER="
	while read -r option; do
		grep -q "^$option=[ym]" "$headers/.config" ||
			die "kernel $KVER was built without $option, which the driver needs"
	done < <(grep -ow 'CONFIG_[A-Z0-9_]*' "$TOP/packaging/dkms.conf")
}

copy_staged() {
	local path

	while IFS= read -r path; do
		[[ $path == */ && -d $path ]] || echo "$path"
	done < <(find "$1" -depth -mindepth 1 -type d -printf '/%P/\n' -o -printf '/%P\n') >"$MANIFEST"
	tac "$MANIFEST" | while IFS= read -r path; do
		if [[ $path == */ ]]; then mkdir "$path"; else cp -PT --preserve=mode "$1$path" "$path"; fi
	done
}

do_install() {
	[[ $PREFIX == /* ]] || die "PREFIX must be an absolute path, not '$PREFIX'"
	[ -z "${DESTDIR:-}" ] || die "DKMS cannot install under DESTDIR; 'make deb' makes a package"
	case $(dpkg-query -Wf '${db:Status-Status}' "$NAME" 2>/dev/null || true) in
	"" | not-installed | config-files) ;;
	*) die "the $NAME package is installed: remove it first, or upgrade it with 'make deb'" ;;
	esac
	check_kernel
	need dkms gcc libc6-dev libdrm-dev pkg-config python3

	work=$(mktemp -d)
	trap 'rm -rf "$work"' EXIT
	stage "$work/root" "$PREFIX"
	if [ -f "$MANIFEST" ]; then
		say "checking that the new module builds before removing the old"
		cp -r "$work/root/usr/src/$NAME-$VERSION" "$work/trial"
		logged "$CACHE/trial.log" make -C "/lib/modules/$KVER/build" -j"$JOBS" M="$work/trial"
		remove_installed for-now
	fi
	copy_staged "$work/root"
	dkms install -m "$NAME" -v "$VERSION" -k "$KVER" ||
		die "DKMS could not build the module; 'make uninstall' removes the rest"
	"$PREFIX/bin/tv-panel-select" --refresh || true
	say "installed; next, choose a panel with tv-panel-select"
}

do_uninstall() {
	if [ -f "$MANIFEST" ]; then
		remove_installed for-good
		say "uninstalled"
	else
		say "'make install' has installed nothing here"
	fi
}

[[ $# == 1 && $1 =~ ^(un)?install$ ]] || die "usage: ${0##*/} install|uninstall"
[ "$(id -u)" = 0 ] || die "this needs root: run 'sudo make $1'"
"do_$1"
