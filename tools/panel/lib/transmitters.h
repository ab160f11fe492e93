/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef LIB_TRANSMITTERS_H
#define LIB_TRANSMITTERS_H

const char *transmitter_options(const char *node);
const char *transmitter_harm(const char *node);

#endif
