# SPDX-License-Identifier: GPL-2.0-only
"""A generated tree on QEMU's i.MX8MP, judged by the registers that the kernel writes."""
