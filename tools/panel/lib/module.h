/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef LIB_MODULE_H
#define LIB_MODULE_H

#include "cause.h"

const char *module_signature_refusal(void);
struct cause module_cause(void);

#endif
