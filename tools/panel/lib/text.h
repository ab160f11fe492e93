/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef LIB_TEXT_H
#define LIB_TEXT_H

#include <stddef.h>

const char *text_check(char **text, size_t size);
char *text_next_line(char **text);
char *text_trim(char *text);
char *text_plain_spaces(const char *text);
const char *text_printable(const char *text);
const char *text_quoted(const char *text);
const char *text_line_after(const char *text, const char *prefix);

#endif
