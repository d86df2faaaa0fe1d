/* Checks lists of field names, looks names up, and puts them before terms. There are so few that
 * every search is linear. */
#include "postings/field_names.h"

#include "analysis/spelling.h"
#include "base/ascii.h"
#include "input/stream/encodings/utf8.h"

_Static_assert(PDX_MAX_LISTED_NAME_BYTES + 1 < PDX_KEPT_TOKEN_BYTES, "a name survives shortening");

static bool is_printable(pdx_bytes name)
{
    for (size_t i = 0; i < name.size; i++)
        if (name.data[i] < ' ' || name.data[i] == 0x7F ||
            (i > 0 && name.data[i - 1] == 0xC2 && name.data[i] < 0xA0))
            return false;
    return pdx_utf8_valid_bytes(name) == name.size;
}

static bool check_name(const pdx_field_names *names, pdx_bytes name, const char *option,
                       pdx_error *err)
{
    unsigned place = names->count + 1;
    uint32_t earlier = 0;
    if (names->count == PDX_MAX_FIELDS)
        return pdx_fail(err, PDX_ERR_USAGE, "%s names too many fields (the limit is %d)", option,
                        PDX_MAX_FIELDS);
    if (name.size == 0)
        return pdx_fail(err, PDX_ERR_USAGE, "%s: name %u is empty", option, place);
    if (name.size > PDX_MAX_LISTED_NAME_BYTES)
        return pdx_fail(err, PDX_ERR_USAGE, "%s: name %u is too long (the limit is %d bytes)",
                        option, place, PDX_MAX_LISTED_NAME_BYTES);
    if (!is_printable(name))
        return pdx_fail(err, PDX_ERR_USAGE, "%s: name %u has a control character, or is not UTF-8",
                        option, place);
    return !pdx_field_find(names, name, &earlier) ||
           pdx_fail(err, PDX_ERR_USAGE, "%s names '%.*s' twice", option, (int)name.size,
                    (const char *)name.data);
}

static void append(pdx_field_names *names, pdx_bytes name)
{
    size_t from = names->starts[names->count];
    if (from > 0)
        names->list[from - 1] = ',';
    memcpy(names->list + from, name.data, name.size);
    names->starts[++names->count] = (uint16_t)(from + name.size + 1);
}

bool pdx_field_names_parse(pdx_field_names *names, pdx_bytes list, const char *option,
                           pdx_error *err)
{
    *names = (pdx_field_names){0};
    for (size_t left = pdx_count_byte(list, ',') + 1; left > 0; left--) {
        pdx_bytes name = pdx_trim(pdx_cut(&list, ','));
        if (!check_name(names, name, option, err))
            return false;
        append(names, name);
    }
    return true;
}

bool pdx_field_names_check_indexed(const pdx_field_names *names, const char *option, pdx_error *err)
{
    for (uint32_t field = 0, other = 0; field < names->count; field++) {
        pdx_bytes name = pdx_field_name(names, field);
        if (memchr(name.data, '=', name.size) != NULL || memchr(name.data, '"', name.size) != NULL)
            return pdx_fail(err, PDX_ERR_USAGE, "%s: the name '%.*s' must not have = or \"", option,
                            (int)name.size, (const char *)name.data);
        if (pdx_field_at_start(names, name, &other))
            return pdx_fail(err, PDX_ERR_USAGE,
                            "%s: '%.*s' cannot be a field, since it reads as a word of '%.*s'",
                            option, (int)name.size, (const char *)name.data,
                            (int)pdx_field_name(names, other).size, (const char *)name.data);
    }
    return true;
}

bool pdx_field_find(const pdx_field_names *names, pdx_bytes name, uint32_t *field)
{
    for (uint32_t i = 0; i < names->count; i++)
        if (pdx_same(pdx_field_name(names, i), name)) {
            *field = i;
            return true;
        }
    return false;
}

bool pdx_field_at_start(const pdx_field_names *names, pdx_bytes text, uint32_t *field)
{
    for (uint32_t i = 0; i < names->count; i++) {
        pdx_bytes name = pdx_field_name(names, i);
        if (text.size > name.size && text.data[name.size] == ':' &&
            pdx_same(name, (pdx_bytes){text.data, name.size})) {
            *field = i;
            return true;
        }
    }
    return false;
}

pdx_bytes pdx_field_term(const pdx_field_names *names, uint32_t field, pdx_bytes term,
                         uint8_t out[PDX_MAX_TERM_BYTES])
{
    PDX_ASSERT(field < pdx_field_count(names) && term.size <= PDX_MAX_TERM_BYTES);
    uint8_t too_long[PDX_MAX_LISTED_NAME_BYTES + 1 + PDX_MAX_TERM_BYTES];
    pdx_bytes name = pdx_field_name(names, field);
    size_t size = name.size + (name.size > 0) + term.size;
    uint8_t *whole = size <= PDX_MAX_TERM_BYTES ? out : too_long;
    memcpy(whole, name.data, name.size);
    whole[name.size] = ':';
    if (term.size > 0)
        memcpy(whole + size - term.size, term.data, term.size);
    return (pdx_bytes){out, whole == out ? size : pdx_token_shorten(whole, size, out)};
}
