# SPDX-License-Identifier: GPL-2.0-only

KDIR ?= /lib/modules/$(shell uname -r)/build
DRIVER := $(CURDIR)/drivers/gpu/drm/panel/tv-lvds

.PHONY: modules tools overlays install uninstall deb clean
.PHONY: demo test test-release bench soak coverage mutate lint

modules:
	@test -f "$(KDIR)/Makefile" || { echo "No kernel build directory at $(KDIR):" \
		"install the kernel's headers, or set KDIR" >&2; exit 1; }
	$(MAKE) -C "$(KDIR)" M="$(DRIVER)" modules

tools:
	$(MAKE) -C tools

overlays deb:
	@scripts/$@.sh

install uninstall:
	@scripts/install.sh $@

demo test test-release bench soak coverage mutate:
	@scripts/harness.sh $@

lint:
	@ONLY=lint scripts/harness.sh test

clean:
	$(MAKE) -C tools clean
	$(RM) -r out $(addprefix $(DRIVER)/,*.o *.ko *.mod *.mod.c .*.o .*.cmd \
		modules.order Module.symvers)
