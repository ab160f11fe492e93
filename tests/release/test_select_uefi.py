# SPDX-License-Identifier: GPL-2.0-only
"""tv-panel-select on a board that boots through UEFI. test_u_boot_uefi.py boots the same."""

import shutil

from tests.host import fdt
from tests.host.selector import RECORD, UBootCase, full_disk

OLD, NEW = "6.12.9+deb13-arm64", "6.16.3+unreleased-arm64"
LOADER = "4a67b082-0a4c-41cf-b6c7-440b29bb8c4f"
NAME = "freescale/imx8mp-evk.dtb"


class Uefi(UBootCase):
    """There is an extlinux.conf that nothing reads, and the firmware's tree has no display."""

    def setUp(self):
        super().setUp()
        self.esp = self.put("boot/efi/EFI/debian/grubaa64.efi", b"").parents[2]
        self.firmware(b"2025.01\0")
        self.variable("SecureBoot-8be4df61-93ca-11d2-aa0d-00e098032b8c", b"\0")
        self.put("proc/sys/kernel/osrelease", OLD.encode())
        self.add_kernel(OLD)

    def firmware(self, u_boot):
        tree = fdt.Node()
        tree.props["compatible"] = b"fsl,imx8mp-evk\0fsl,imx8mp\0"
        tree.children.append(fdt.Node("chosen", tree))
        if u_boot:
            tree.at("chosen").props["u-boot,version"] = u_boot
        self.boot(tree)

    def variable(self, name, value):
        self.put(f"sys/firmware/efi/efivars/{name}", b"\6\0\0\0" + value)

    def add_kernel(self, release, module=True):
        self.install_kernel(release, module)
        with self.changed_tree(self.put(f"usr/lib/linux-image-{release}/{NAME}", b"")) as tree:
            tree.props["release"] = release.encode()

    def kernel_of(self, dtb):
        """Returns whose tree this is, having checked that it has the panel."""
        self.check_panel(dtb, "p320hvn01")
        return fdt.load(dtb).props["release"].decode()


class TreeOfUBoot(Uefi):
    def test_select_upgrade_and_undo(self):
        before = self.files(backups=True)
        self.assertIn("  p320hvn01\n", self.select())
        self.assertIn(f"fdtfile is {NAME} or imx8mp-evk.dtb", self.select("t420hw04-v7"))
        self.select("p320hvn01")
        names = [f"boot/efi/dtb/{NAME}", "boot/efi/dtb/imx8mp-evk.dtb"]
        self.assertEqual(set(self.files(backups=True)) - set(before), {RECORD, *names})
        self.assertEqual(self.config.read_bytes(), self.sample)
        self.assertEqual(self.select("--refresh", "--quiet"), "")

        self.add_kernel(NEW, module=False)
        self.assertIn("will start without the panel", self.select("--refresh", status=1))
        self.assertFalse((self.esp / "dtb").exists())
        self.install_kernel(NEW)
        self.install_kernel(OLD, module=False)
        self.assertIn(f"do not start kernel {OLD}", self.select("--refresh"))
        self.assertEqual([self.kernel_of(self.root / name) for name in names], [NEW, NEW])

        (self.root / RECORD).unlink()
        self.select("--undo")
        self.assertFalse((self.esp / "dtb").exists())

    def test_the_users_trees_come_back(self):
        theirs = [self.put(self.esp / folder / NAME, b"mine") for folder in ("dtb", "dtb/current")]
        self.assertIn("changes of yours in it are not", self.select("p320hvn01"))
        self.assertEqual(list(map(self.kernel_of, theirs)), [OLD, OLD])
        # As a hook does that copies each new kernel's trees there.
        theirs[0].write_bytes(b"newer")
        self.select("--refresh")
        self.assertIn("Nothing to change", self.select("--refresh"))
        self.assertEqual(self.kernel_of(theirs[0]), OLD)
        self.select("--undo")
        self.assertEqual({path: path.read_bytes() for path in self.esp.glob("dtb/**/*.*")},
                         dict(zip(theirs, (b"newer", b"mine"))))

    def test_deleted_to_recover_it_stays_out(self):
        self.select("p320hvn01")
        shutil.rmtree(self.esp / "dtb")
        self.assertIn("stays out", self.select("--refresh"))

    def test_the_users_tree_comes_back_after_that_recovery(self):
        theirs = self.put(self.esp / "dtb" / NAME, b"mine")
        self.select("p320hvn01")
        for path in list(self.esp.glob("dtb/**/*.dtb")):
            path.unlink()
        self.select("--undo")
        self.assertEqual({path: path.read_bytes() for path in self.esp.glob("dtb/**/*.*")},
                         {theirs: b"mine"})

    def test_full_partition_at_an_upgrade(self):
        self.select("p320hvn01")
        self.add_kernel(NEW)
        with full_disk(".dtb"):
            self.assertIn("without the panel", self.select("--refresh", status=1))
        self.assertFalse((self.esp / "dtb").exists())

    def test_selection_in_a_file_that_nothing_reads(self):
        self.select("p320hvn01", "--config", self.config)
        self.assertRegex(self.select("--refresh", "--quiet", status=1),
                         "extlinux.conf, but this board takes its tree from .*efi/dtb")
        self.select("p320hvn01")
        self.assertEqual(self.config.read_bytes(), self.sample)
        self.assertEqual(self.kernel_of(self.esp / "dtb" / NAME), OLD)

    def test_refusals(self):
        menu = self.put("boot/grub/grub.cfg", b"menuentry a {\n\tdevicetree /boot/dtb\n}\n")
        self.refused("has a devicetree line", "p320hvn01")
        menu.unlink()
        self.install_kernel(NEW)
        self.refused(f"kernel {NEW} has no tree for fsl,imx8mp-evk", "p320hvn01")
        shutil.rmtree(self.esp)
        self.refused("EFI partition is not at", "p320hvn01")

    def test_other_firmware_gets_steps_that_work(self):
        self.firmware(None)
        before = self.files()
        self.assertIn("1. tv-panel-select p320hvn01 --output /boot/tv-panel.dtb",
                      self.select("p320hvn01", status=3))
        self.assertEqual(self.files(), before)
        self.select("p320hvn01", "--output", self.root / "boot/tv-panel.dtb")
        self.assertEqual(self.kernel_of(self.root / "boot/tv-panel.dtb"), OLD)


class SystemdBoot(Uefi):
    def setUp(self):
        super().setUp()
        self.variable(f"LoaderInfo-{LOADER}", "systemd-boot 257\0".encode("utf-16-le"))
        self.put("etc/machine-id", b"abc\n")

    def add_kernel(self, release, module=True):
        super().add_kernel(release, module)
        self.put(self.esp / f"abc/{release}/linux", b"")
        self.put(self.entry(release), f"version    {release}\nmachine-id abc\n"
                 f"linux      /abc/{release}/linux\n".encode())

    def entry(self, release):
        return self.esp / f"loader/entries/abc-{release}.conf"

    def booted(self, path):
        last = path.read_text().splitlines()[-1].split()
        return self.kernel_of(self.esp / last[1][1:]) if last[0] == "devicetree" else None

    def test_each_kernel_gets_its_own_tree(self):
        other = self.put(self.esp / "loader/entries/other.conf",
                         self.entry(OLD).read_bytes().replace(b"id abc", b"id def"))
        before = self.files(backups=True)
        self.select("p320hvn01")
        self.assertEqual((self.booted(self.entry(OLD)), self.booted(other)), (OLD, None))
        self.select("--undo")
        self.assertEqual(self.files(backups=True), before)

        self.select("p320hvn01")
        self.add_kernel(NEW, module=False)
        self.assertIn(f"linux-headers-{NEW}", self.select("--refresh", status=1))
        self.assertEqual([self.booted(self.entry(name)) for name in (OLD, NEW)], [OLD, None])
        self.add_kernel(NEW)
        self.select("--refresh")
        self.assertEqual([self.booted(self.entry(name)) for name in (OLD, NEW)], [OLD, NEW])

        # Boot counting renames an entry, and a kernel's removal deletes one.
        counted = self.entry(NEW).rename(self.entry(f"{NEW}+2-1"))
        self.assertIn("Nothing to change", self.select("--refresh"))
        self.entry(OLD).unlink()
        self.select("--refresh")
        self.assertEqual(self.booted(counted), NEW)
        self.assertEqual(len(list(self.esp.glob("tv-lvds/*"))), 1)

    def test_another_systems_tree_stays(self):
        self.select("p320hvn01")
        self.put("etc/machine-id", b"def\n")
        self.select("--undo")
        self.assertEqual(self.booted(self.entry(OLD)), OLD)

    def test_cleaning_an_unused_extlinux_conf_leaves_its_trees(self):
        self.put(f"boot/loader/entries/abc-{OLD}.conf", self.entry(OLD).read_bytes())
        self.put(f"boot/abc/{OLD}/linux", b"")
        self.entry(OLD).unlink()
        self.select("p320hvn01")
        tree, = self.root.glob("boot/tv-lvds/*/*.dtb")
        self.select("--undo", "--config", self.config)
        self.assertEqual(self.kernel_of(tree), OLD)

    def test_the_default_entry_is_the_one_that_must_fit(self):
        self.add_kernel(NEW, module=False)
        self.assertIn(f"WARNING: Linux {NEW}", self.select("-n", "p320hvn01"))
        self.put(self.esp / "loader/loader.conf", b"default abc-6.12.*\n")
        self.assertRegex(self.select("-n", "p320hvn01"), "kernel 6.16.* start without the panel")
        self.variable(f"LoaderEntryDefault-{LOADER}", f"abc-{NEW}.conf\0".encode("utf-16-le"))
        self.assertIn(f"WARNING: Linux {NEW}", self.select("-n", "p320hvn01"))

    def test_an_entrys_own_tree_and_a_line_switched_off(self):
        with self.changed_tree(self.esp / "mine.dtb") as tree:
            tree.props["release"] = b"mine"
        entry = self.entry(OLD)
        own = b"devicetree /mine.dtb\n" + entry.read_bytes()
        entry.write_bytes(own)
        self.select("p320hvn01")
        self.assertEqual(self.booted(entry), "mine")
        off = entry.read_bytes().replace(b"devicetree /tv", b"#devicetree /tv")
        entry.write_bytes(off)
        self.assertIn("stays out", self.select("--refresh"))
        self.add_kernel(NEW)
        self.select("--refresh")
        self.assertEqual((entry.read_bytes(), self.booted(self.entry(NEW))), (off, NEW))
        self.select("--undo")
        self.assertEqual(entry.read_bytes(), own)

    def test_secure_boot_leaves_only_u_boots_tree(self):
        self.variable("SecureBoot-8be4df61-93ca-11d2-aa0d-00e098032b8c", b"\1")
        self.select("p320hvn01")
        self.assertEqual((self.booted(self.entry(OLD)), self.kernel_of(self.esp / "dtb" / NAME)),
                         (None, OLD))

    def test_image_that_is_being_built(self):
        shutil.rmtree(self.root / "sys")
        self.select("p320hvn01", "--config", self.esp / "loader", "--dtb", self.base)
        self.assertEqual(self.booted(self.entry(OLD)), OLD)
        self.assertIn("Nothing to change", self.select("--refresh"))
