/* Cuts strings into substrings, always taking the longest that matches, and learns the table.
 *
 * Training begins with the single bytes. Each round cuts the sample with the table that it has,
 * and counts how often each substring is used and what follows it: which substring, and which
 * byte. The next table is the best of the substrings and of those extensions. So useful
 * substrings can double in length each round, and those that fall out of use make room. The
 * early rounds find only short, frequent ones, and so cut only part of the sample. */
#include "codec/strings/substrings.h"

#include <stdlib.h>

#include "base/bits.h"
#include "base/compiler.h"
#include "base/memory.h"

enum {
    ROUNDS = 6,
    FIRST_ROUND_BYTES =
        24 * 1024,  /* about how much of the sample it cuts; each round doubles that */
    LEAST_USES = 4, /* in the sample; a rarer substring would not pay for its place in the table */
    CODE_BITS = 12,
    MOST_TALLY_BITS = 17,
};

/* The nodes below the root are numbered by their byte, and all others by their edge's slot plus
 * PDX_BYTE_SUBSTRINGS. */
typedef struct pdx_trie_edge {
    uint32_t key;  /* 256 times the parent plus the byte, plus 1; 0 in a free slot */
    uint16_t code; /* of the substring that ends here, or 0 if none does */
    bool inner;    /* a longer substring goes on from here */
} trie_edge;

static uint32_t slot_of(uint32_t key, unsigned bits)
{
    return key * 0x9E3779B1U >> (32 - bits);
}

/* The slot that has this edge, or the free one where it belongs. */
PDX_INLINE uint32_t find_edge(const pdx_substring_cutter *cutter, uint32_t key)
{
    uint32_t slot = slot_of(key, cutter->trie_bits);
    while (cutter->trie[slot].key != key && cutter->trie[slot].key != 0)
        slot = (uint32_t)pdx_low_bits(slot + 1, cutter->trie_bits);
    return slot;
}

static uint32_t edge_key(uint32_t node, uint8_t byte)
{
    return (node << 8 | byte) + 1;
}

/* Makes `substrings`, which lack the single bytes, the table. Repeated ones are left out. */
static bool set_table(pdx_substring_cutter *cutter, const pdx_substring *substrings, size_t count,
                      pdx_error *err)
{
    size_t edges = 1;
    for (size_t i = 0; i < count; i++)
        edges += substrings[i].size - 1U;
    pdx_free(cutter->trie);
    cutter->trie_bits = pdx_bit_width(edges) + 1;
    cutter->trie = pdx_alloc_array((size_t)1 << cutter->trie_bits, sizeof *cutter->trie, err);
    cutter->count = PDX_BYTE_SUBSTRINGS;
    if (cutter->trie == NULL)
        return false;
    for (const pdx_substring *substring = substrings; substring < substrings + count; substring++) {
        uint32_t node = substring->bytes[0];
        for (size_t i = 1; i < substring->size; i++) {
            uint32_t key = edge_key(node, substring->bytes[i]);
            uint32_t slot = find_edge(cutter, key);
            cutter->trie[slot].key = key;
            cutter->trie[slot].inner |= i + 1 < substring->size;
            node = slot + PDX_BYTE_SUBSTRINGS;
        }
        trie_edge *last = &cutter->trie[node - PDX_BYTE_SUBSTRINGS];
        if (last->code == 0) {
            last->code = (uint16_t)cutter->count;
            cutter->substrings[cutter->count++] = *substring;
        }
    }
    return true;
}

/* The code of the longest substring that the text begins with. */
static uint32_t longest_match(const pdx_substring_cutter *cutter, const uint8_t *text,
                              const uint8_t *end)
{
    uint32_t node = *text;
    uint32_t code = node;
    while (++text < end) {
        uint32_t slot = find_edge(cutter, edge_key(node, *text));
        trie_edge edge = cutter->trie[slot];
        code = edge.code != 0 ? edge.code : code;
        if (!edge.inner)
            break;
        node = slot + PDX_BYTE_SUBSTRINGS;
    }
    return code;
}

uint32_t pdx_substring_cut(pdx_substring_cutter *cutter, const uint8_t *text, size_t size_bytes,
                           size_t shared, uint32_t *kept, uint16_t *codes)
{
    PDX_ASSERT(shared <= size_bytes && size_bytes <= PDX_MAX_CUT_BYTES);
    uint32_t held = PDX_MIN(cutter->held, (uint32_t)PDX_MAX_KEPT_SUBSTRINGS);
    while (held > 0 && cutter->ends[held - 1] > shared)
        held--;
    *kept = held;
    for (size_t at = held > 0 ? cutter->ends[held - 1] : 0; at < size_bytes;) {
        uint32_t code = longest_match(cutter, text + at, text + size_bytes);
        at += cutter->substrings[code].size;
        *codes++ = (uint16_t)code;
        cutter->ends[held++] = (uint16_t)at;
    }
    cutter->held = held;
    return held - *kept;
}

bool pdx_substring_sample_add(pdx_buffer *sample, const uint8_t *text, size_t size_bytes,
                              size_t shared, pdx_error *err)
{
    return pdx_buffer_append_varint(sample, shared, err) &&
           pdx_buffer_append_varint(sample, size_bytes, err) &&
           pdx_buffer_append(sample, text + shared, size_bytes - shared, err);
}

/* Counts candidates for the next table. A candidate is two codes, the second of which is 0 for a
 * substring by itself; so no substring that is learned ends in a zero byte. */
typedef struct tally {
    uint64_t *slots; /* a hash table: 2^32 times the count plus the candidate; 0 in a free slot */
    unsigned bits;   /* the log2 of its size */
    size_t room;     /* how many more candidates it admits */
} tally;

PDX_INLINE void count_candidate(tally *self, uint32_t first, uint32_t second)
{
    uint32_t candidate = first << CODE_BITS | second;
    uint32_t slot = slot_of(candidate, self->bits);
    while (self->slots[slot] != 0 && (uint32_t)self->slots[slot] != candidate)
        slot = (uint32_t)pdx_low_bits(slot + 1, self->bits);
    if (self->slots[slot] == 0 && self->room == 0)
        return;
    self->room -= self->slots[slot] == 0;
    self->slots[slot] = (self->slots[slot] | candidate) + ((uint64_t)1 << 32);
}

/* A substring may grow by the next one, or by just the next byte. */
static void count_codes(const pdx_substring *substrings, const uint16_t *codes, size_t count,
                        tally *counts)
{
    for (size_t i = 0; i < count; i++) {
        if (codes[i] >= PDX_BYTE_SUBSTRINGS)
            count_candidate(counts, codes[i], 0);
        if (i + 1 == count)
            continue;
        const pdx_substring *next = &substrings[codes[i + 1]];
        size_t room = PDX_SUBSTRING_BYTES - (size_t)substrings[codes[i]].size;
        if (codes[i + 1] != 0 && next->size <= room)
            count_candidate(counts, codes[i], codes[i + 1]);
        if (next->bytes[0] != 0 && next->size > 1 && room > 0)
            count_candidate(counts, codes[i], next->bytes[0]);
    }
}

/* Takes one in `stride` of the sample's chains, which begin where a string shares nothing. */
static void count_sample(pdx_substring_cutter *cutter, const pdx_buffer *sample, size_t stride,
                         tally *counts)
{
    uint8_t text[PDX_MAX_CUT_BYTES];
    uint16_t codes[PDX_MAX_CUT_BYTES];
    size_t chain = 0;
    for (const uint8_t *at = sample->data; at < sample->data + sample->size;) {
        size_t shared = pdx_varint_get(&at);
        size_t size_bytes = pdx_varint_get(&at);
        if (shared == 0)
            chain = chain == stride ? 1 : chain + 1;
        if (chain == 1) {
            uint32_t kept = 0;
            memcpy(text + shared, at, size_bytes - shared);
            uint32_t added = pdx_substring_cut(cutter, text, size_bytes, shared, &kept, codes);
            count_codes(cutter->substrings, codes, added, counts);
        }
        at += size_bytes - shared;
    }
}

static pdx_substring join(const pdx_substring *substrings, uint32_t candidate)
{
    pdx_substring joined = substrings[candidate >> CODE_BITS];
    uint64_t second = pdx_low_bits(candidate, CODE_BITS);
    if (second != 0) {
        memcpy(joined.bytes + joined.size, substrings[second].bytes, substrings[second].size);
        joined.size += substrings[second].size;
    }
    return joined;
}

static int falling(const void *a, const void *b)
{
    return pdx_load64(a) > pdx_load64(b) ? -1 : 1;
}

/* Writes the best candidates to `best`, and returns their number. It spoils the tally. Joined
 * pairs compete for the same text and so get fewer uses than they count, while a substring has
 * had its uses; it therefore weighs double. */
static size_t choose(const pdx_substring *substrings, tally *counts, pdx_substring *best)
{
    size_t found = 0;
    for (size_t slot = 0; slot < (size_t)1 << counts->bits; slot++) {
        uint64_t uses = counts->slots[slot] >> 32;
        uint32_t candidate = (uint32_t)counts->slots[slot];
        if (uses >= LEAST_USES)
            counts->slots[found++] =
                (pdx_low_bits(candidate, CODE_BITS) == 0 ? 2 * uses : uses) << 32 | candidate;
    }
    qsort(counts->slots, found, sizeof *counts->slots, falling);
    found = PDX_MIN(found, (size_t)PDX_MAX_SUBSTRINGS - PDX_BYTE_SUBSTRINGS);
    for (size_t i = 0; i < found; i++)
        best[i] = join(substrings, (uint32_t)counts->slots[i]);
    return found;
}

bool pdx_substring_cutter_train(pdx_substring_cutter *cutter, const pdx_buffer *sample,
                                pdx_error *err)
{
    *cutter = (pdx_substring_cutter){
        .substrings = pdx_alloc_array(PDX_MAX_SUBSTRINGS, sizeof(pdx_substring), err)};
    tally counts = {.bits =
                        PDX_CLAMP(pdx_bit_width(sample->size) + 1, 2, (unsigned)MOST_TALLY_BITS)};
    size_t slots = (size_t)1 << counts.bits;
    counts.slots = pdx_alloc_array(slots, sizeof *counts.slots, err);
    pdx_substring *best = pdx_alloc_array(PDX_MAX_SUBSTRINGS, sizeof *best, err);
    bool ok = cutter->substrings != NULL && counts.slots != NULL && best != NULL &&
              set_table(cutter, best, 0, err);
    for (unsigned byte = 0; ok && byte < PDX_BYTE_SUBSTRINGS; byte++)
        cutter->substrings[byte] = (pdx_substring){{(uint8_t)byte}, 1};
    for (unsigned round = 1; ok && sample->size > 0 && round <= ROUNDS; round++) {
        memset(counts.slots, 0, slots * sizeof *counts.slots);
        counts.room = slots / 4 * 3;
        size_t stride = sample->size / ((size_t)FIRST_ROUND_BYTES << (round - 1));
        count_sample(cutter, sample, PDX_MAX(stride, 1), &counts);
        ok = set_table(cutter, best, choose(cutter->substrings, &counts, best), err);
    }
    pdx_free(best);
    pdx_free(counts.slots);
    return ok;
}

void pdx_substring_cutter_free(pdx_substring_cutter *cutter)
{
    pdx_free(cutter->substrings);
    pdx_free(cutter->trie);
    cutter->substrings = NULL;
    cutter->trie = NULL;
}
