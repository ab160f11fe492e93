#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Builds the package in out/, for this machine or, with DEB_ARCH=arm64, for a board.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=scripts/apt-private.sh
. "$TOP/scripts/apt-private.sh"
# shellcheck source=scripts/stage.sh
. "$TOP/scripts/stage.sh"

command -v dpkg-deb >/dev/null || die "this needs a Debian system; elsewhere, use 'make install'"
native=$(dpkg --print-architecture)
arch=${DEB_ARCH:-$native}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
root=$work/root

if [ "$arch" = "$native" ]; then
	cross=
	need gcc libc6-dev libdrm-dev pkg-config
	stage "$root" /usr
elif [ "$arch" = arm64 ]; then
	cross=aarch64-linux-gnu-
	need gcc-aarch64-linux-gnu libc6-dev-arm64-cross pkg-config
	# This system's own suite, to match the cross compiler's C library.
	suite=$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)
	sysroot=$CACHE/libdrm-arm64
	unpack_packages "$sysroot" "libdrm-dev:arm64/$suite" "libdrm2:arm64/$suite"
	PKG_CONFIG_SYSROOT_DIR=$sysroot PKG_CONFIG_LIBDIR=$sysroot/usr/lib/${cross%-}/pkgconfig \
		stage "$root" /usr CC="${cross}gcc"
else
	die "DEB_ARCH must be $native or arm64, not '$arch'"
fi

"${cross}strip" "$root/usr/bin/tv-panel"
gzip -9n "$root"/usr/share/man/man?/*
install -m644 "$TOP/packaging/debian/copyright" "$root/usr/share/doc/$NAME"
glibc=$("${cross}objdump" -p "$root/usr/bin/tv-panel" | grep -oP 'GLIBC_\K[0-9.]+' | sort -V |
	tail -n 1)
size=$(du -sk "$root" | cut -f1)

mkdir "$work/DEBIAN"
for file in control postinst prerm; do
	sed "s/@VERSION@/$VERSION/g; s/@ARCH@/$arch/; s/@SIZE@/$size/; s/@GLIBC@/$glibc/" \
		"$TOP/packaging/debian/$file" >"$work/DEBIAN/$file"
done
chmod +x "$work"/DEBIAN/{postinst,prerm}
(cd "$root" && find etc -type f -printf '/%p\n' | sort) >"$work/DEBIAN/conffiles"
(cd "$root" && find usr -type f -exec md5sum {} + | sort -k2) >"$work/DEBIAN/md5sums"
mv "$work/DEBIAN" "$root"

deb=$TOP/out/${NAME}_${VERSION}_$arch.deb
mkdir -p "$TOP/out"
dpkg-deb --root-owner-group -Zxz --build "$root" "$deb" >/dev/null
say "built $deb"
