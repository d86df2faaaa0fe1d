/* Surveys a sample for endings. An ending's *gain* is the bytes that it takes off names and that
 * front coding would not have saved. Its cost is that every name must then say which ending it
 * has. */
#include "index/docnames/endings.h"

#include <stdlib.h>
#include <xxhash.h>

#include "base/bits.h"
#include "base/compiler.h"
#include "base/memory.h"
#include "index/docnames/name_group.h"

enum {
    SLOTS = 8192,
    LEAST_USES = 3,        /* in the sample */
    TEXT_BYTE_BITS = 4,    /* about what a byte of a stem takes */
    LEAST_SAVING_BITS = 2, /* for each name; a smaller saving is within the error of the estimate */
};

typedef struct pdx_ending_tally {
    pdx_ending ending; /* empty in a free slot */
    uint16_t uses;     /* the names that have it */
    uint16_t place;    /* in the table, plus 1; 0 unless it was chosen */
    uint32_t gain;     /* in bytes */
} tally;

static bool is_punctuation(uint8_t byte)
{
    return byte >= ' ' && byte <= '~' && !pdx_is_digit(byte) &&
           (unsigned)((byte | 0x20) - 'a') >= 26;
}

/* The ending's slot, or the free one where it belongs. */
static tally *find_tally(const pdx_endings *endings, const uint8_t *bytes, size_t size_bytes)
{
    for (size_t slot = XXH3_64bits(bytes, size_bytes);; slot++) {
        tally *found = &endings->tallies[slot % SLOTS];
        if (found->ending.size == 0 || (found->ending.size == size_bytes &&
                                        memcmp(found->ending.bytes, bytes, size_bytes) == 0))
            return found;
    }
}

bool pdx_endings_open(pdx_endings *endings, pdx_error *err)
{
    *endings =
        (pdx_endings){pdx_alloc_array(SLOTS, sizeof(tally), err), .room = (size_t)SLOTS / 4 * 3};
    return endings->tallies != NULL;
}

void pdx_endings_close(pdx_endings *endings)
{
    pdx_free(endings->tallies);
    endings->tallies = NULL;
}

void pdx_endings_survey(pdx_endings *endings, const uint8_t *name, size_t size_bytes, size_t shared)
{
    PDX_ASSERT(endings->surveyed < UINT16_MAX);
    endings->surveyed++;
    /* A final number is better coded as a number. */
    if (size_bytes == 0 || pdx_is_digit(name[size_bytes - 1]))
        return;
    for (size_t size = 1; size <= PDX_MIN(size_bytes, (size_t)PDX_ENDING_BYTES); size++) {
        const uint8_t *bytes = name + size_bytes - size;
        if (!is_punctuation(bytes[0]) || memchr(bytes + 1, bytes[0], size - 1) != NULL)
            continue;
        tally *found = find_tally(endings, bytes, size);
        if (found->uses == 0 && endings->room == 0)
            continue;
        endings->room -= found->uses == 0;
        memcpy(found->ending.bytes, bytes, size);
        found->ending.size = (uint8_t)size;
        found->uses++;
        found->gain += (uint32_t)PDX_MIN(size, size_bytes - shared);
    }
}

static int by_separator_and_falling_uses(const void *a, const void *b)
{
    const tally *x = a;
    const tally *y = b;
    if (x->ending.bytes[0] != y->ending.bytes[0])
        return x->ending.bytes[0] - y->ending.bytes[0];
    return x->uses != y->uses ? y->uses - x->uses
                              : memcmp(&x->ending, &y->ending, sizeof x->ending);
}

/* The bits that these endings save in the sample. *uncovered is the names that have none of them.
 */
static int64_t saving_of(const pdx_endings *endings, const tally *tallies, size_t count,
                         uint32_t *uncovered)
{
    int64_t bits = 0;
    *uncovered = endings->surveyed;
    for (size_t i = 0; i < count; i++) {
        bits += (int64_t)TEXT_BYTE_BITS * tallies[i].gain;
        *uncovered -= tallies[i].uses;
    }
    return bits - (int64_t)endings->surveyed * pdx_bit_width(count - (*uncovered == 0));
}

/* Frequent endings get small places, so that a group without rare ones has narrow fields. */
static void fill_table(pdx_endings *endings, const tally *chosen, size_t count, uint32_t uncovered)
{
    while (endings->empty < count && chosen[endings->empty].uses > uncovered)
        endings->empty++;
    for (size_t i = 0; i < count; i++) {
        size_t place = i + (i >= endings->empty);
        endings->table[place] = chosen[i].ending;
        find_tally(endings, chosen[i].ending.bytes, chosen[i].ending.size)->place =
            (uint16_t)(place + 1);
    }
    endings->count = (uint32_t)count + 1;
    endings->separator = count > 0 ? chosen->ending.bytes[0] : 0;
}

bool pdx_endings_choose(pdx_endings *endings, pdx_error *err)
{
    size_t seen = (size_t)SLOTS / 4 * 3 - endings->room;
    tally *frequent = pdx_alloc_array(seen, sizeof *frequent, err);
    if (frequent == NULL)
        return false;
    size_t count = 0;
    for (size_t slot = 0; seen > 0 && slot < SLOTS; slot++)
        if (endings->tallies[slot].uses >= LEAST_USES)
            frequent[count++] = endings->tallies[slot];
    qsort(frequent, count, sizeof *frequent, by_separator_and_falling_uses);
    const tally *best = frequent;
    size_t best_count = 0;
    uint32_t best_uncovered = 0;
    int64_t best_saving = (int64_t)LEAST_SAVING_BITS * endings->surveyed;
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && frequent[end].ending.bytes[0] == frequent[first].ending.bytes[0])
            end++;
        size_t taken = PDX_MIN(end - first, (size_t)PDX_MAX_ENDINGS - 1);
        uint32_t uncovered = 0;
        int64_t saving = saving_of(endings, frequent + first, taken, &uncovered);
        if (saving > best_saving) {
            best = frequent + first;
            best_count = taken;
            best_uncovered = uncovered;
            best_saving = saving;
        }
    }
    fill_table(endings, best, best_count, best_uncovered);
    pdx_free(frequent);
    return true;
}

uint8_t pdx_endings_find(const pdx_endings *endings, const uint8_t *name, size_t size_bytes)
{
    if (endings->separator == 0)
        return endings->empty;
    size_t reach = PDX_MIN(size_bytes, (size_t)PDX_ENDING_BYTES);
    const uint8_t *end = name + size_bytes;
    const uint8_t *start = memrchr(end - reach, endings->separator, reach);
    unsigned place = start == NULL ? 0 : find_tally(endings, start, (size_t)(end - start))->place;
    return place == 0 ? endings->empty : (uint8_t)(place - 1);
}
