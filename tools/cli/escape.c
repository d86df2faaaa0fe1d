/* Escapes text for TSV, JSON and TREC runs. Runs of plain ASCII are found eight bytes at a time
 * and copied whole. Everything else is decoded as UTF-8, one character at a time. */
#include "escape.h"

#include <utf8proc.h>

enum { SHORT_BYTES = 64 };

typedef enum dialect { TSV, JSON, RUN } dialect;

static inline bool is_plain_ascii(unsigned char byte, dialect to)
{
    if (to == RUN)
        return byte > ' ' && byte < 0x7F;
    return byte >= ' ' && byte < 0x7F && byte != '\\' && (to != JSON || byte != '"');
}

/* Whether eight bytes need no escape in any dialect. Each of the three values below sets the top
 * bit of a byte: for one below '#', for one above '~', and for a backslash. */
static inline bool all_plain(const char *data)
{
    const uint64_t ones = UINT64_MAX / 0xFF;
    uint64_t eight = 0;
    memcpy(&eight, data, sizeof eight);
    uint64_t low = eight - ones * '#', high = eight | (eight + ones);
    uint64_t backslash = (eight ^ ones * '\\') - ones;
    return ((low | high | backslash) & ones * 0x80) == 0;
}

static inline size_t plain_prefix(pairdex_text text, dialect to)
{
    size_t size = 0;
    while (size + 8 <= text.size && all_plain(text.data + size))
        size += 8;
    while (size < text.size && is_plain_ascii((unsigned char)text.data[size], to))
        size++;
    return size;
}

/* Whether a script might split a line, or the fields of a TREC run, at this character. */
static bool separates(int32_t character, dialect to)
{
    utf8proc_category_t category = utf8proc_category(character);
    return category == UTF8PROC_CATEGORY_CC || category == UTF8PROC_CATEGORY_ZL ||
           category == UTF8PROC_CATEGORY_ZP || (to == RUN && category == UTF8PROC_CATEGORY_ZS);
}

static void put_escape(cli_output *out, pairdex_text bytes, int32_t character, dialect to)
{
    static const char named[] = "\\\t\n\r\"", letters[] = "\\tnr\"";
    const char *name = character > 0 && character < 0x80 ? strchr(named, character) : NULL;
    if (name != NULL && to != RUN)
        cli_put(out, (char[]){'\\', letters[name - named]}, 2);
    else if (to == JSON)
        cli_printf(out, "\\u%04x", (unsigned)character);
    else
        for (size_t i = 0; i < bytes.size; i++)
            cli_printf(out, "%s%02X", to == RUN ? "%" : "\\x", (unsigned char)bytes.data[i]);
}

/* Writes the first character, or invalid byte, and returns its size. */
static size_t put_special(cli_output *out, pairdex_text text, dialect to, bool *changed)
{
    int32_t character = 0;
    utf8proc_ssize_t size =
        utf8proc_iterate((const uint8_t *)text.data, (utf8proc_ssize_t)text.size, &character);
    if (size > 1 && !separates(character, to)) {
        cli_put(out, text.data, (size_t)size);
        return (size_t)size;
    }
    text.size = size > 1 ? (size_t)size : 1;
    put_escape(out, text, size > 1 ? character : (unsigned char)text.data[0], to);
    *changed = true;
    return text.size;
}

/* The common case, such as an id: short, plain, and with room in the buffer. It is tested and
 * copied in one pass. Returns false, having written nothing, for any other text. */
static inline bool put_short_and_plain(cli_output *out, pairdex_text text, dialect to)
{
    char *at = out->data + out->used;
    if (text.size > SHORT_BYTES || CLI_OUTPUT_BYTES - out->used < SHORT_BYTES)
        return false;
    for (size_t i = 0; text.size < 8 && i < text.size; i++) {
        if (!is_plain_ascii((unsigned char)text.data[i], to))
            return false;
        at[i] = text.data[i];
    }
    for (size_t next = 0; text.size >= 8 && next < text.size; next += 8) {
        size_t i = next + 8 <= text.size ? next : text.size - 8; /* the last eight may overlap */
        if (!all_plain(text.data + i))
            return false;
        memcpy(at + i, text.data + i, 8);
    }
    out->used += text.size;
    return true;
}

static bool put_escaped(cli_output *out, pairdex_text text, dialect to)
{
    bool changed = false;
    while (text.size > 0) {
        size_t size = plain_prefix(text, to);
        if (size > 0)
            cli_put(out, text.data, size);
        else
            size = put_special(out, text, to, &changed);
        text = (pairdex_text){text.data + size, text.size - size};
    }
    return !changed;
}

void cli_put_tsv(cli_output *out, pairdex_text text)
{
    if (!put_short_and_plain(out, text, TSV))
        (void)put_escaped(out, text, TSV);
}

void cli_put_json_part(cli_output *out, pairdex_text text)
{
    if (!put_short_and_plain(out, text, JSON))
        (void)put_escaped(out, text, JSON);
}

void cli_put_json(cli_output *out, pairdex_text text)
{
    cli_put_string(out, "\"");
    cli_put_json_part(out, text);
    cli_put_string(out, "\"");
}

bool cli_put_run_field(cli_output *out, pairdex_text text)
{
    if (text.size == 0)
        text = (pairdex_text){"", 1};
    return put_short_and_plain(out, text, RUN) || put_escaped(out, text, RUN);
}
