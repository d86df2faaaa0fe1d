/* Gathers fragments by term, in a hash table with linear probing. A slot holds a term's hash and
 * its offset in the arena, where a term lies as
 *
 *     chain of positions (if any) | first docid | last docid | chain of the list | size | bytes
 *                                                                                ^ the offset
 *
 * A further fragment is joined to the term's chains (chain.h) by writing the gap from the last
 * docid, and then copying its bytes.
 *
 * The table is far larger than the processor's cache, so fragments come in groups, and each memory
 * access is prefetched for the whole group before any is needed. Invariant: at most half the slots
 * are used, which leaves the other half as the spare array for sorting the terms. */
#include "extsort/table.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include "base/assert.h"
#include "base/memory.h"

enum {
    LEAST_SLOTS = 64,
    LOOKAHEAD = 8, /* how many terms ahead writing a run prefetches */
};

#define HUGE_PAGES_FROM_BYTES (16 * PDX_MIB)
/* Offsets have 32 bits. */
#define MOST_BYTES (3072 * PDX_MIB)

/* Lies just before its term's size byte. With positions, their chain lies before it. */
typedef struct entry {
    uint32_t first_doc, last_doc;
    pdx_chain list;
} entry;

static entry *entry_at(const pdx_table *table, uint32_t offset)
{
    return (entry *)(void *)(table->arena.data + offset) - 1;
}

static pdx_chain *positions_of(entry *term)
{
    return (pdx_chain *)(void *)term - 1;
}

static pdx_bytes term_at(const pdx_table *table, uint32_t offset)
{
    return (pdx_bytes){table->arena.data + offset + 1, table->arena.data[offset]};
}

/* The most arena that adding the fragment can take, as when its term is not in the table. */
static size_t fragment_cost(const pdx_fragment *fragment)
{
    return sizeof(entry) + sizeof(pdx_chain) + fragment->term.size + 4 +
           pdx_chain_cost(fragment->list.size + PDX_VARINT_MAX_BYTES) +
           pdx_chain_cost(fragment->positions.size + PDX_VARINT_MAX_BYTES);
}

static bool open_arena(pdx_table *table, const pdx_fragment *first, pdx_error *err)
{
    bool huge = table->memory_bytes >= HUGE_PAGES_FROM_BYTES;
    size_t budget = PDX_MIN(table->memory_bytes - (huge ? PDX_HUGE_PAGE_BYTES : 0), MOST_BYTES);
    table->slot_count = LEAST_SLOTS;
    table->limit_bytes = PDX_MAX(budget, fragment_cost(first) + LEAST_SLOTS * sizeof(pdx_term_ref));
    table->arena.data = (huge ? pdx_alloc_table : pdx_alloc)(table->limit_bytes, err);
    table->slots = pdx_alloc_array(LEAST_SLOTS, sizeof(pdx_term_ref), err);
    return !pdx_failed(err);
}

void pdx_table_clear(pdx_table *table)
{
    pdx_free(table->arena.data);
    pdx_free(table->slots);
    *table =
        (pdx_table){.index_options = table->index_options, .memory_bytes = table->memory_bytes};
}

static bool fits(const pdx_table *table, size_t more_bytes)
{
    return table->arena.size + table->slot_count * sizeof(pdx_term_ref) + more_bytes <=
           table->limit_bytes;
}

/* Slots are in the order of their hashes, so growing writes almost sequentially. */
static size_t home_slot(uint32_t hash, size_t slot_count)
{
    return (uint64_t)hash * slot_count >> 32;
}

static bool grow_slots(pdx_table *table, pdx_error *err)
{
    size_t count = 2 * table->slot_count;
    pdx_term_ref *slots = pdx_alloc_table(count * sizeof *slots, err);
    if (slots == NULL)
        return false;
    for (const pdx_term_ref *old = table->slots; old < table->slots + table->slot_count; old++) {
        if (old->offset == 0)
            continue;
        size_t slot = home_slot(old->key, count);
        while (slots[slot].offset != 0)
            slot = (slot + 1) & (count - 1);
        slots[slot] = *old;
    }
    pdx_free(table->slots);
    table->slots = slots;
    table->slot_count = count;
    return true;
}

/* The term's slot, or the empty one where it belongs. */
static pdx_term_ref *find_slot(const pdx_table *table, pdx_bytes term, uint32_t hash)
{
    for (size_t at = home_slot(hash, table->slot_count);; at = (at + 1) & (table->slot_count - 1)) {
        pdx_term_ref *slot = &table->slots[at];
        if (slot->offset == 0 ||
            (slot->key == hash && pdx_term_order(term_at(table, slot->offset), term) == 0))
            return slot;
    }
}

/* Puts a term in the arena, and returns its offset. The arena is zeroed, so its chains start empty.
 */
static uint32_t add_entry(pdx_table *table, const pdx_fragment *fragment)
{
    size_t before =
        sizeof(entry) + (table->index_options == PDX_INDEX_POSITIONS ? sizeof(pdx_chain) : 0);
    uint32_t offset = table->arena.size + (uint32_t)before;
    table->arena.data[offset] = (uint8_t)fragment->term.size;
    memcpy(table->arena.data + offset + 1, fragment->term.data, fragment->term.size);
    table->arena.size = offset + ((uint32_t)fragment->term.size + 4) / 4 * 4;
    entry_at(table, offset)->first_doc = fragment->first_doc;
    table->term_count++;
    return offset;
}

static void add_fragment(pdx_table *table, const pdx_fragment *fragment, uint32_t hash)
{
    pdx_term_ref *slot = find_slot(table, fragment->term, hash);
    bool known = slot->offset != 0;
    if (!known)
        *slot = (pdx_term_ref){hash, add_entry(table, fragment)};
    entry *term = entry_at(table, slot->offset);
    PDX_ASSERT(fragment->first_doc >= term->last_doc);
    uint32_t gap = fragment->first_doc - term->last_doc;
    if (known && (gap != 0 || table->index_options != PDX_INDEX_DOCS))
        pdx_chain_append_varint(&term->list, &table->arena, gap);
    pdx_chain_append(&term->list, &table->arena, fragment->list);
    term->last_doc = fragment->last_doc;
    if (table->index_options == PDX_INDEX_POSITIONS) {
        pdx_chain_append_varint(positions_of(term), &table->arena,
                                pdx_position_start(fragment->first_position));
        pdx_chain_append(positions_of(term), &table->arena, fragment->positions);
    }
}

/* The offset in the first slot that is empty or has the hash. It is almost surely the term's, and
 * finding it does not touch the arena. */
static uint32_t likely_offset(const pdx_table *table, uint32_t hash)
{
    size_t at = home_slot(hash, table->slot_count);
    while (table->slots[at].offset != 0 && table->slots[at].key != hash)
        at = (at + 1) & (table->slot_count - 1);
    return table->slots[at].offset;
}

/* Prefetches the entries of the known terms, and then the ends of their chains. */
static void prefetch_group(const pdx_table *table, const uint32_t *hashes, size_t count)
{
    const uint8_t *arena = table->arena.data;
    uint32_t offsets[PDX_TABLE_GROUP];
    size_t found = 0;
    for (size_t i = 0; i < count; i++) {
        offsets[found] = likely_offset(table, hashes[i]);
        __builtin_prefetch(arena + offsets[found] + 8);
        __builtin_prefetch(arena + PDX_MAX(offsets[found], sizeof(entry)) - sizeof(entry));
        found += offsets[found] != 0;
    }
    for (size_t i = 0; i < found; i++) {
        entry *term = entry_at(table, offsets[i]);
        __builtin_prefetch(arena + term->list.tail);
        if (table->index_options == PDX_INDEX_POSITIONS)
            __builtin_prefetch(arena + positions_of(term)->tail);
    }
}

bool pdx_table_add(pdx_table *table, const pdx_fragment *fragments, size_t count, size_t *taken,
                   pdx_error *err)
{
    PDX_ASSERT(count > 0 && count <= PDX_TABLE_GROUP);
    if (table->slots == NULL && !open_arena(table, fragments, err))
        return false;
    uint32_t hashes[PDX_TABLE_GROUP];
    for (size_t i = 0; i < count; i++) {
        hashes[i] = (uint32_t)XXH3_64bits(fragments[i].term.data, fragments[i].term.size);
        __builtin_prefetch(&table->slots[home_slot(hashes[i], table->slot_count)]);
    }
    prefetch_group(table, hashes, count);
    for (*taken = 0; *taken < count; ++*taken) {
        bool crowded = 2 * table->term_count == table->slot_count;
        size_t growth_bytes = crowded ? 2 * table->slot_count * sizeof(pdx_term_ref) : 0;
        if (!fits(table, fragment_cost(&fragments[*taken]) + growth_bytes))
            break;
        if (crowded && !grow_slots(table, err))
            return false;
        add_fragment(table, &fragments[*taken], hashes[*taken]);
    }
    return true;
}

static bool write_chain(const pdx_table *table, const pdx_chain *chain, pdx_spool_writer *out,
                        pdx_error *err)
{
    for (pdx_chain_iterator slices = {chain->head, 0}; slices.done < chain->size;) {
        pdx_bytes slice = pdx_chain_next(chain, &table->arena, &slices);
        if (!pdx_spool_write(out, slice.data, slice.size, err))
            return false;
    }
    return true;
}

static bool write_term(const pdx_table *table, uint32_t offset, pdx_run_writer *out, pdx_error *err)
{
    static const pdx_chain none;
    entry *term = entry_at(table, offset);
    const pdx_chain *positions =
        table->index_options == PDX_INDEX_POSITIONS ? positions_of(term) : &none;
    pdx_record record = {term_at(table, offset), term->first_doc, term->list.size, positions->size};
    return pdx_run_put_head(out, &record, err) &&
           write_chain(table, &term->list, &out->records, err) &&
           write_chain(table, positions, &out->positions, err);
}

void pdx_table_sort(pdx_table *table, unsigned threads)
{
    pdx_term_ref *refs = table->slots;
    size_t count = 0;
    for (size_t slot = 0; slot < table->slot_count; slot++) {
        refs[count] = refs[slot];
        count += refs[slot].offset != 0;
    }
    PDX_ASSERT(count == table->term_count && 2 * count <= table->slot_count);
    pdx_terms_sort(refs, refs + count, count, table->arena.data, threads);
}

bool pdx_table_write(const pdx_table *table, size_t from, size_t until, pdx_run_writer *out,
                     pdx_error *err)
{
    PDX_ASSERT(from <= until && until <= table->term_count);
    const pdx_term_ref *refs = table->slots + from;
    size_t count = until - from;
    for (size_t i = 0; i < count; i++) {
        const entry *soon = entry_at(table, refs[PDX_MIN(i + LOOKAHEAD, count - 1)].offset);
        const entry *later = entry_at(table, refs[PDX_MIN(i + 2 * LOOKAHEAD, count - 1)].offset);
        __builtin_prefetch(table->arena.data + soon->list.head);
        __builtin_prefetch(later);
        __builtin_prefetch(later + 1);
        if (!write_term(table, refs[i].offset, out, err))
            return false;
    }
    return true;
}
