#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Builds the package in out/, for this machine or, with DEB_ARCH=arm64 or armhf, for a board.
# dpkg-buildpackage writes into its source and beside it, so it gets a temporary copy.

work=$(mktemp -d) || exit
trap 'rm -rf "$work"' EXIT
export TV_LVDS_CACHE=${TV_LVDS_CACHE:-$work/cache}

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=scripts/apt-private.sh
. "$TOP/scripts/apt-private.sh"

# Unpacks the board's libraries, so that this system needs no foreign architecture.
prepare_cross_build() {
	local triplet suite package

	triplet=$(dpkg-architecture -a"$arch" -qDEB_HOST_GNU_TYPE 2>/dev/null)
	need_unless_usable "gcc-$triplet" "libc6-dev-$arch-cross"
	# This system's own suite, to match the cross compiler's C library.
	suite=$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)
	(cd "$work" && logged "$work/download.log" private_apt apt-get download \
		{libdrm-dev,libdrm2,libc6}":$arch/$suite")
	for package in libdrm-dev libdrm2; do
		dpkg-deb -x "$work/$package"_*.deb "$work/sysroot"
	done
	# dpkg-shlibdeps takes the dependencies from any package that it finds under debian/.
	for package in libdrm2 libc6; do
		dpkg-deb -R "$work/$package"_*.deb "$source/debian/$package"
	done

	# debhelper asks for this name, which only the foreign pkgconf package has.
	mkdir "$work/bin"
	cat >"$work/bin/$triplet-pkg-config" <<-EOF
		#!/bin/sh
		export PKG_CONFIG_SYSROOT_DIR="$work/sysroot"
		PKG_CONFIG_LIBDIR="$work/sysroot/usr/lib/$triplet/pkgconfig" exec pkg-config "\$@"
	EOF
	chmod +x "$work/bin/$triplet-pkg-config"
	PATH=$work/bin:$PATH
}

command -v dpkg-deb >/dev/null || die "this needs a Debian system; elsewhere, use 'make install'"
"$TOP/scripts/check-path.sh" "$work" "Name another place with TMPDIR."
native=$(dpkg --print-architecture)
arch=${DEB_ARCH:-$native}
[[ $arch == "$native" || $arch =~ ^arm(64|hf)$ ]] ||
	die "DEB_ARCH must be arm64, armhf or this machine's own, $native, not '$arch'"
deb=${NAME}_$(project_version)_$arch.deb
source=$work/$NAME
umask 022

need_unless_usable cpp gcc libc6-dev dpkg-dev debhelper dh-dkms device-tree-compiler libdrm-dev \
	pkg-config
mkdir "$source"
cp -r "$TOP"/{Documentation,Makefile,VERSION,arch,debian,drivers,packaging,scripts,tools} "$source"
[ "$arch" = "$native" ] || prepare_cross_build

say "building $deb"
mkdir -p "$TOP/out"
export DEB_BUILD_OPTIONS="noautodbgsym ${DEB_BUILD_OPTIONS:-}"
(cd "$source" && logged "$TOP/out/deb.log" dpkg-buildpackage --build=binary --no-sign \
	--no-check-builddeps --host-arch "$arch")

# "apt install ./out/panel-tv-lvds_*.deb" must find one version.
rm -f "$TOP/out/${NAME}"_*_"$arch.deb"
cp "$work/${NAME}"_*_"$arch.deb" "$TOP/out"
say "built $TOP/out/$deb"
