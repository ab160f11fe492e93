#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Sets up dt-schema in the cache and prints the directory of its commands.
#
# The kernel's bindings need a newer dt-schema than bookworm has, and that one
# needs trixie's Python, so both are unpacked privately and run through
# trixie's own loader.

# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"
# shellcheck source=scripts/apt-private.sh
. "$TOP/scripts/apt-private.sh"

root=$CACHE/dt-schema
runtime=(libc6 libgcc-s1 libexpat1 zlib1g libffi8 libbz2-1.0 liblzma5 libfdt1
	python3.13-minimal libpython3.13-minimal libpython3.13-stdlib
	python3-attr python3-jsonschema python3-jsonschema-specifications python3-libfdt
	python3-referencing python3-rfc3987 python3-rpds-py python3-ruamel.yaml
	python3-ruamel.yaml.clib)

exec 9>"$root.lock"
flock 9
unpack_packages "$root" dt-schema/trixie-backports "${runtime[@]/%//trixie}"

if [ ! -e "$root/bin/.done" ]; then
	loaders=("$root"/usr/lib/*-linux-gnu*/ld-linux*.so.*)
	libs=${loaders[0]#"$root"/}
	mkdir -p "$root/bin"
	for tool in "$root"/usr/bin/dt-*; do
		tool=${tool##*/}
		cat >"$root/bin/$tool" <<-EOF
			#!/bin/sh
			root=\$(dirname "\$(dirname "\$(readlink -f "\$0")")")
			unset PYTHONDONTWRITEBYTECODE
			export PYTHONHOME="\$root/usr" PYTHONPATH="\$root/usr/lib/python3/dist-packages"
			exec "\$root/$libs" --library-path "\$root/${libs%/*}" \\
			  "\$root/usr/bin/python3.13" -s "\$root/usr/bin/$tool" "\$@"
		EOF
		chmod +x "$root/bin/$tool"
	done
	logged "$root/version" "$root/bin/dt-validate" --version
	touch "$root/bin/.done"
fi
echo "$root/bin"
