/* Length-limited Huffman codes by package-merge (Larmore and Hirschberg, "A fast algorithm for
 * optimal length-limited Huffman codes", 1990).
 *
 * There is one list for each of the `max_bits` levels, sorted by weight. The first holds the
 * symbols
 * ("leaves"). Each next one merges the leaves with "packages": the sums of neighbouring pairs of
 * the list before. With n leaves, the 2n - 2 lightest items of the last list are taken, and taking
 * a package takes its two items one level down. A symbol's code length is the number of levels at
 * which it is taken. Since the lists are sorted, what is taken at each level is a prefix of its
 * list.
 *
 * For the counts 1, 1, 2 and 9, limited to 2 bits:
 *
 *     level 0:  1  1  2  9            two packages above take all four
 *     level 1:  1  1  2 (2) 9 (11)    the first 2n - 2 = 6 items are taken
 *
 * So every symbol gets 2 bits, where plain Huffman gives 3, 3, 2 and 1. */
#include "base/huffman.h"

#include "base/assert.h"
#include <stdlib.h>
#include <string.h>

/* A leaf's key is its count, with its symbol in so many low bits to break ties. */
enum { SYMBOL_BITS = 10 };

static int compare_keys(const void *a, const void *b)
{
    uint64_t x = *(const uint64_t *)a;
    uint64_t y = *(const uint64_t *)b;
    return (x > y) - (x < y);
}

/* Replaces the `items` weights of one level by those of the next, and returns their number. */
static size_t merge_level(const uint64_t *keys, size_t leaves, uint64_t *weights, size_t items,
                          bool *is_leaf)
{
    uint64_t packages[PDX_HUFFMAN_MAX_SYMBOLS];
    size_t pairs = items / 2;
    for (size_t i = 0; i < pairs; i++)
        packages[i] = weights[2 * i] + weights[2 * i + 1];
    size_t leaf = 0;
    size_t pair = 0;
    for (size_t i = 0; i < leaves + pairs; i++) {
        is_leaf[i] =
            pair >= pairs || (leaf < leaves && keys[leaf] >> SYMBOL_BITS <= packages[pair]);
        weights[i] = is_leaf[i] ? keys[leaf++] >> SYMBOL_BITS : packages[pair++];
    }
    return leaves + pairs;
}

void pdx_huffman_lengths(const uint64_t *counts, size_t symbols, unsigned max_bits,
                         uint8_t *lengths)
{
    PDX_ASSERT(symbols <= PDX_HUFFMAN_MAX_SYMBOLS && max_bits <= PDX_HUFFMAN_MAX_BITS);
    uint64_t keys[PDX_HUFFMAN_MAX_SYMBOLS];
    size_t leaves = 0;
    memset(lengths, 0, symbols);
    for (size_t i = 0; i < symbols; i++)
        if (counts[i] != 0)
            keys[leaves++] = counts[i] << SYMBOL_BITS | i;
    if (leaves == 1)
        lengths[keys[0] % PDX_HUFFMAN_MAX_SYMBOLS] = 1;
    if (leaves < 2)
        return;
    qsort(keys, leaves, sizeof *keys, compare_keys);

    uint64_t weights[2 * PDX_HUFFMAN_MAX_SYMBOLS];
    bool is_leaf[PDX_HUFFMAN_MAX_BITS][2 * PDX_HUFFMAN_MAX_SYMBOLS] = {{false}};
    size_t items = 0;
    for (unsigned level = 0; level < max_bits; level++)
        items = merge_level(keys, leaves, weights, items, is_leaf[level]);

    size_t taken = 2 * leaves - 2;
    for (unsigned level = max_bits; level-- > 0;) {
        size_t leaf = 0;
        for (size_t i = 0; i < taken && leaf < leaves; i++)
            if (is_leaf[level][i])
                lengths[keys[leaf++] % PDX_HUFFMAN_MAX_SYMBOLS]++;
        taken = 2 * (taken - leaf);
    }
}

/* Swaps bits, pairs, nibbles and bytes of 16 bits, which brings the code's last bit to the top. */
static uint16_t reversed(unsigned code, unsigned length)
{
    code = (code & 0x5555) << 1 | (code >> 1 & 0x5555);
    code = (code & 0x3333) << 2 | (code >> 2 & 0x3333);
    code = (code & 0x0F0F) << 4 | (code >> 4 & 0x0F0F);
    return (uint16_t)(((code & 0xFF) << 8 | code >> 8) >> (16 - length));
}

bool pdx_huffman_codes(const uint8_t *lengths, size_t symbols, uint16_t *codes)
{
    unsigned per_length[PDX_HUFFMAN_MAX_BITS + 1] = {0};
    unsigned next[PDX_HUFFMAN_MAX_BITS + 1] = {0};
    for (size_t i = 0; i < symbols; i++) {
        if (lengths[i] > PDX_HUFFMAN_MAX_BITS)
            return false;
        per_length[lengths[i]]++;
    }
    unsigned code = 0;
    for (unsigned length = 1; length <= PDX_HUFFMAN_MAX_BITS; length++) {
        next[length] = code;
        code = (code + per_length[length]) << 1;
        if (code > 2U << length)
            return false;
    }
    for (size_t i = 0; i < symbols; i++)
        codes[i] = lengths[i] == 0 ? 0 : reversed(next[lengths[i]]++, lengths[i]);
    return true;
}
