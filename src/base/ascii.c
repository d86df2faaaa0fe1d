/* Counting, cutting and comparing text by its ASCII bytes. The C library's versions depend on the
 * locale and need a final NUL, which spans do not have. */
#include "base/ascii.h"

size_t pdx_count_byte(pdx_bytes text, uint8_t byte)
{
    enum { MOST_STEPS = 15 }; /* so that the sum of all lanes fits in one */
    /* A comparison gives -1 in each lane that matches, so subtracting it counts 16 bytes at once.
     * The multiplication then adds up the lanes in its top byte. */
    size_t count = 0;
    while (text.size >= sizeof(pdx_lanes)) {
        size_t steps = PDX_MIN(text.size / sizeof(pdx_lanes), (size_t)MOST_STEPS);
        pdx_lanes sums = {0};
        for (size_t i = 0; i < steps; i++)
            sums -= (pdx_lanes)(pdx_lanes_load(text.data + i * sizeof sums) == byte);
        pdx_lane_words words = (pdx_lane_words)sums;
        count += (words[0] + words[1]) * 0x0101010101010101 >> 56;
        text = pdx_after(text, steps * sizeof sums);
    }
    for (size_t i = 0; i < text.size; i++)
        count += text.data[i] == byte;
    return count;
}

pdx_bytes pdx_trim(pdx_bytes text)
{
    while (text.size > 0 && pdx_is_space(text.data[text.size - 1]))
        text.size--;
    while (text.size > 0 && pdx_is_space(text.data[0]))
        text = pdx_after(text, 1);
    return text;
}

pdx_bytes pdx_cut(pdx_bytes *rest, uint8_t separator)
{
    const uint8_t *found = memchr(rest->data, separator, rest->size);
    pdx_bytes part = found != NULL ? pdx_span(rest->data, found) : *rest;
    *rest = pdx_after(*rest, part.size + (found != NULL));
    return part;
}

bool pdx_parse_decimal(pdx_bytes text, uint64_t *value)
{
    *value = 0;
    if (text.size == 0 || text.size > 18)
        return false;
    for (size_t i = 0; i < text.size; i++) {
        if (!pdx_is_digit(text.data[i]))
            return false;
        *value = *value * 10 + (uint64_t)(text.data[i] - '0');
    }
    return true;
}

bool pdx_same(pdx_bytes a, pdx_bytes b)
{
    if (a.size != b.size)
        return false;
    for (size_t i = 0; i < a.size; i++)
        if (pdx_lower(a.data[i]) != pdx_lower(b.data[i]))
            return false;
    return true;
}

bool pdx_starts_with(pdx_bytes text, const char *prefix)
{
    pdx_bytes wanted = pdx_string(prefix);
    return text.size >= wanted.size && pdx_same((pdx_bytes){text.data, wanted.size}, wanted);
}

bool pdx_ends_with(pdx_bytes text, const char *suffix)
{
    pdx_bytes wanted = pdx_string(suffix);
    return text.size >= wanted.size && pdx_same(pdx_after(text, text.size - wanted.size), wanted);
}

pdx_bytes pdx_find_after(pdx_bytes text, const char *needle)
{
    for (int first = pdx_lower((uint8_t)needle[0]); text.size > 0; text = pdx_after(text, 1))
        if (pdx_lower(text.data[0]) == first && pdx_starts_with(text, needle))
            return pdx_after(text, strlen(needle));
    return (pdx_bytes){NULL, 0};
}

unsigned pdx_list_place(const char *list, pdx_bytes name)
{
    pdx_bytes rest = pdx_string(list != NULL ? list : "");
    for (unsigned place = 1; rest.size > 0; place++)
        if (pdx_same(pdx_trim(pdx_cut(&rest, ',')), name))
            return place;
    return 0;
}
