# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh
# For a guest's init, after clients.sh: the clients that only the release tests install.

# shellcheck disable=SC2034 # stop_client reads $client
picture=/dev/shm/picture.png
cp "$PICTURES/picture.png" $picture

# Stands for a GPU, which takes card0 on a Raspberry Pi 5.
modprobe vgem

# look NAME: keeps the lit panel's picture.
look() { await 'light 1' && sleep 3 && save_frame "$1"; }

# idle NAME [SECONDS]: longer than any client's default, which is ten minutes in Xorg.
idle() {
	sleep "${2:-700}"
	cp /sys/kernel/debug/tvsim/state "$RUN/$1"
}

# start_on_wlroots COMMAND...: as a user, whom seatd gives the card. Debian's cage
# wants an Xwayland and a /tmp for its socket, but starts it only for a client of X.
start_on_wlroots() {
	start_udev
	if [ ! -e /run/seatd.sock ]; then
		seatd -u nobody >>"$RUN/client" 2>&1 &
		until [ -e /run/seatd.sock ]; do sleep 0.1; done
	fi
	export XDG_RUNTIME_DIR=/run/user WAYLAND_DISPLAY=wayland-1 SWAYSOCK=/run/user/sway.sock
	install -dm700 -o nobody $XDG_RUNTIME_DIR
	env -u WAYLAND_DISPLAY HOME=$XDG_RUNTIME_DIR WLR_RENDERER=pixman WLR_LIBINPUT_NO_DEVICES=1 \
		WLR_XWAYLAND=/bin/true unshare -m sh -c 'mount -n -t tmpfs tmpfs /tmp; exec "$@"' sh \
		setpriv --reuid=nobody --regid=nogroup --clear-groups env "$@" >>"$RUN/client" 2>&1 &
	client=$!
}

# start_sway VARIABLE=VALUE LINE-OF-ITS-CONFIG...
start_sway() {
	variable=$1
	shift
	printf '%s\n' 'xwayland disable' "output * bg $picture stretch" "$@" >/dev/shm/sway
	start_on_wlroots "$variable" sway -c /dev/shm/sway
}

start_mpv() {
	HOME=/dev/shm mpv --no-config --no-audio --load-scripts=no --osc=no --ytdl=no \
		--image-display-duration=inf "$@" $picture >>"$RUN/client" 2>&1 &
	client=$!
}

# With these plugins alone, as GStreamer loads each one that it finds.
start_kmssink() {
	mkdir -p /dev/shm/plugins
	ln -sf "$KMSSINK" /usr/lib/*/gstreamer-1.0/libgst*coreelements.so \
		/usr/lib/*/gstreamer-1.0/libgstvideotestsrc.so /dev/shm/plugins
	GST_PLUGIN_SYSTEM_PATH=/dev/shm/plugins GST_REGISTRY=/dev/shm/registry gst-launch-1.0 \
		videotestsrc ! video/x-raw,width=1366,height=768,framerate=1/1 ! kmssink "$@" \
		>>"$RUN/client" 2>&1 &
	client=$!
}
