// SPDX-License-Identifier: GPL-2.0-only
/* Text that a person may have written or edited. */

#include <string.h>

#include "text.h"
#include "util.h"

#define BLANKS		" \t"
#define NO_BREAK_SPACE	"\xc2\xa0"
#define UTF8_BOM	"\xef\xbb\xbf"

/* Skips a byte-order mark. Returns what is wrong with the file, or NULL. */
const char *text_check(char **text, size_t size)
{
	if (strlen(*text) != size)
		return "holds NUL bytes: if it is UTF-16, save it as UTF-8";
	if (!strncmp(*text, UTF8_BOM, strlen(UTF8_BOM)))
		*text += strlen(UTF8_BOM);

	return NULL;
}

/* Cuts off a line, whichever way it ends. Returns NULL after the last. */
char *text_next_line(char **text)
{
	char *line = *text, *end = line + strcspn(line, "\r\n");

	if (!*line)
		return NULL;

	*text = end + (*end != 0) + (end[0] == '\r' && end[1] == '\n');
	*end = 0;
	return line;
}

char *text_trim(char *text)
{
	size_t length = strlen(text);

	while (length && strchr(BLANKS, text[length - 1]))
		text[--length] = 0;

	return text + strspn(text, BLANKS);
}

/* Returns a copy with a space for each tab, and for each no-break space, as web pages have. */
char *text_plain_spaces(const char *text)
{
	char *copy = format("%s", text), *out = copy;

	for (; *text; text++) {
		bool no_break = !strncmp(text, NO_BREAK_SPACE, strlen(NO_BREAK_SPACE));

		*out++ = no_break || *text == '\t' ? ' ' : *text;
		text += no_break;
	}
	*out = 0;

	return copy;
}

/* Returns the bytes of the first character, or 0 if it is a control or not UTF-8. */
static size_t char_length(const char *text)
{
	static const unsigned int least[] = { 0, ' ', 0xa0, 0x800, 0x10000 };
	const unsigned char *byte = (const unsigned char *)text;
	size_t i, length = 1 + (*byte >= 0xc0) + (*byte >= 0xe0) + (*byte >= 0xf0);
	unsigned int code = *byte & 0xff >> length;

	if ((length == 1 && *byte >= 0x7f) || *byte >= 0xf8)
		return 0;

	for (i = 1; i < length; i++) {
		if ((byte[i] & 0xc0) != 0x80)
			return 0;
		code = code << 6 | (byte[i] & 0x3f);
	}

	/* XML takes neither surrogates nor U+FFFE and U+FFFF. */
	if (code < least[length] || code > 0x10ffff || code >> 11 == 0x1b || code >> 1 == 0x7fff)
		return 0;

	return length;
}

/* Returns a copy with '?' for each byte that a terminal, XML or JSON would not take as text. */
const char *text_printable(const char *text)
{
	char *copy = format("%s", text), *at;

	for (at = copy; *at; at += char_length(at))
		if (!char_length(at))
			*at = '?';

	return copy;
}

/* As a string of JSON, or a label's value for Prometheus. */
const char *text_quoted(const char *text)
{
	const char *inside = "";

	for (text = text_printable(text); *text; text++)
		inside = format("%s%s%c", inside, strchr("\"\\", *text) ? "\\" : "", *text);

	return format("\"%s\"", inside);
}

/* Returns the rest of the line that starts with @prefix, or NULL. */
const char *text_line_after(const char *text, const char *prefix)
{
	const char *found = strstr(format("\n%s", text), format("\n%s", prefix));

	if (!found)
		return NULL;

	found += strlen(prefix) + 1;
	return format("%.*s", (int)strcspn(found, "\n"), found);
}
