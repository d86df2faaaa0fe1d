/* A most-significant-first radix sort that takes three bytes of each term at a time. Those bytes
 * are copied into the reference as a 32-bit key, so sorting does not touch the arena, where each
 * access is a cache miss. References with equal keys are then sorted by their next three bytes, and
 * so on. A term is thus read only as far as it ties with another.
 *
 * "cart", "car", "cat" and "carp" have the keys car4, car3, cat3 and car4, where the digit is how
 * many bytes are left, up to 4. Only "cart" and "carp" tie, and their next keys are t1 and p1. */
#include "extsort/term_sort.h"

#include "base/bytes.h"
#include "base/compiler.h"
#include "base/insertion_sort.h"
#include "base/threads.h"

enum {
    KEY_BYTES = 3,
    FEW_TERMS = 48, /* up to so many, an insertion sort is faster */
    LOOKAHEAD = 16, /* how many terms ahead are prefetched */
    LEAST_SHARE_TERMS = 8192,
    MOST_SHARES = 64,
};

/* Three bytes from `depth`, padded with zeros, above how many bytes are left, up to 4. So a term
 * sorts before those it is a prefix of, and equal keys mean that both terms go on. */
static uint32_t key_at(const uint8_t *sized_term, size_t depth)
{
    uint32_t left = (uint32_t)PDX_MIN(sized_term[0] - depth, (size_t)KEY_BYTES + 1);
    uint32_t kept = (uint32_t)(0xFFFFFFFF00000000U >> 8 * PDX_MIN(left, (uint32_t)KEY_BYTES));
    return (__builtin_bswap32(pdx_load32(sized_term + 1 + depth)) & kept) | left;
}

static void load_keys(pdx_term_ref *refs, size_t count, const uint8_t *arena, size_t depth)
{
    for (size_t i = 0; i < count; i++) {
        __builtin_prefetch(arena + refs[PDX_MIN(i + LOOKAHEAD, count - 1)].offset + depth);
        refs[i].key = key_at(arena + refs[i].offset, depth);
    }
}

static bool has_lower_key(pdx_term_ref a, pdx_term_ref b)
{
    return a.key < b.key;
}

static void radix_pass(const pdx_term_ref *from, pdx_term_ref *to, size_t count, unsigned shift)
{
    uint32_t next[256] = {0};
    for (size_t i = 0; i < count; i++)
        next[from[i].key >> shift & 0xFF]++;
    for (uint32_t digit = 0, start = 0; digit < 256; digit++) {
        uint32_t size = next[digit];
        next[digit] = start;
        start += size;
    }
    for (size_t i = 0; i < count; i++)
        to[next[from[i].key >> shift & 0xFF]++] = from[i];
}

static void sort_by_key(pdx_term_ref *refs, pdx_term_ref *spare, size_t count)
{
    if (count <= FEW_TERMS) {
        PDX_INSERTION_SORT(refs, count, has_lower_key);
        return;
    }
    for (unsigned shift = 0; shift < 32; shift += 16) {
        radix_pass(refs, spare, count, shift);
        radix_pass(spare, refs, count, shift + 8);
    }
}

/* The end of the refs that have the same key as refs[from]. */
static size_t tie_end(const pdx_term_ref *refs, size_t from, size_t count)
{
    size_t until = from + 1;
    while (until < count && refs[until].key == refs[from].key)
        until++;
    return until;
}

/* Finishes sorting refs that are in order of their keys at `depth`. */
static void break_ties(pdx_term_ref *refs, pdx_term_ref *spare, size_t count, const uint8_t *arena,
                       size_t depth)
{
    for (size_t from = 0; from < count;) {
        size_t tied = tie_end(refs, from, count) - from;
        if (tied > 1) {
            load_keys(refs + from, tied, arena, depth + KEY_BYTES);
            sort_by_key(refs + from, spare + from, tied);
            break_ties(refs + from, spare + from, tied, arena, depth + KEY_BYTES);
        }
        from += tied;
    }
}

/* The ranges of the refs in which threads break ties. No tie crosses from one to the next. */
typedef struct shares {
    pdx_term_ref *refs, *spare;
    const uint8_t *arena;
    size_t starts[MOST_SHARES + 1];
} shares;

static bool sort_share(void *context, size_t item, unsigned thread, pdx_error *err)
{
    (void)thread;
    (void)err;
    const shares *work = context;
    size_t from = work->starts[item];
    break_ties(work->refs + from, work->spare + from, work->starts[item + 1] - from, work->arena,
               0);
    return true;
}

void pdx_terms_sort(pdx_term_ref *refs, pdx_term_ref *spare, size_t count, const uint8_t *arena,
                    unsigned threads)
{
    load_keys(refs, count, arena, 0);
    sort_by_key(refs, spare, count);
    shares work = {refs, spare, arena, {0}};
    size_t share_terms = count / MOST_SHARES + LEAST_SHARE_TERMS;
    size_t made = 0;
    for (; work.starts[made] < count; made++)
        work.starts[made + 1] =
            tie_end(refs, PDX_MIN(work.starts[made] + share_terms, count - 1), count);
    pdx_error unused = {0};
    (void)pdx_parallel_for(threads, made, sort_share, &work, &unused);
}
