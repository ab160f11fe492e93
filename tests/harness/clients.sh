# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh
# For a guest's init: starts and stops Debian's own DRM clients. Each logs to $RUN/client.

sim=/sys/kernel/debug/tvsim

save_frame() { cat $sim/frame >"$RUN/$1.ppm"; }

# Compositors hear of hotplug from udev. It needs none of this machine's rules for that.
start_udev() {
	[ -z "$has_udev" ] || return 0
	has_udev=1
	for directory in /run /lib/udev/rules.d /etc/udev; do
		mount -n -t tmpfs tmpfs $directory
	done
	/lib/systemd/systemd-udevd --daemon --resolve-names=never
}

start_modetest() {
	mkfifo /dev/shm/keys
	modetest -M tvsim -s LVDS-1:#0 <>/dev/shm/keys >>"$RUN/client" 2>&1 &
	client=$!
}

start_console() {
	echo 0 >/sys/class/graphics/fb0/blank
	{
		printf '\033[1;32m%s\033[0m\n\n' "$(uname -sr) on the simulated board"
		dmesg | grep -E 'panel-tv-lvds |Console: |fb0: '
	} >/dev/tty1
}

# start_weston [OPTION...]
start_weston() {
	start_udev
	export XDG_RUNTIME_DIR=/run/weston WAYLAND_DISPLAY=wayland-1
	install -dm700 $XDG_RUNTIME_DIR
	env -u WAYLAND_DISPLAY weston "${@:---no-config}" --tty=2 --use-pixman \
		--continue-without-input --socket=$WAYLAND_DISPLAY >>"$RUN/client" 2>&1 &
	client=$!
}

# start_xorg [LINE-OF-THE-DEVICE [OPTION...]]
# X's socket is the guest's own abstract one, since /tmp is read-only.
start_xorg() {
	start_udev
	mount -n -t tmpfs tmpfs /var/lib/xkb
	mkdir -p /run/xorg.conf.d
	cat >/run/xorg.conf <<-EOF
		Section "Device"
		    Identifier "board"
		    Driver "modesetting"
		    Option "AccelMethod" "none"
		    $1
		EndSection
	EOF
	[ $# = 0 ] || shift
	[ -p /run/display ] || mkfifo /run/display
	/usr/lib/xorg/Xorg :0 vt2 -config /run/xorg.conf -configdir /run/xorg.conf.d -noreset "$@" \
		-nolock -nolisten unix -extension GLX -logfile "$RUN/Xorg.log" -displayfd 3 \
		3>/run/display >>"$RUN/client" 2>&1 &
	client=$!
	export DISPLAY=:0
	read -r _ </run/display
	xsetroot -mod 16 16 -fg '#4080c0' -bg '#102040'
}

# The console is no process, so it is blanked.
stop_client() {
	if [ -n "$client" ]; then
		kill "$client"
		wait "$client"
	else
		echo 4 >/sys/class/graphics/fb0/blank
	fi
	await 'vdd 0'
}
