/* Writes the term dictionary as three extents:
 *
 *     codes   the Huffman code lengths of each context
 *     blocks  | n | end of group 0 | ... | end of group n - 1 | group 0 | ... | zeros |
 *     keys    | size | key | for each block
 *
 * The ends and n have 16 bits each. A block's key is the shortest prefix of its first term that
 * sorts after the term before.
 *
 * A group is a bit string of up to 8 entries, and decodes on its own:
 *
 *     | entries - 1 | whole term | offsets | info | shared | rest of term | info | shared | ...
 *
 * Terms are front-coded: after "pair", "pairs" is (4, "s") and then "pale" is (2, "le"). The info
 * gives the list's length and place, or its bits if it is tiny, and the sizes of its frequencies
 * and positions, whose offsets follow by adding up. The number of entries and a tiny list's bits
 * are stored raw; every other field is Huffman-coded in a context of its own.
 *
 * Terms arrive long before their lists have a place, so both wait in temporary files. Entries are
 * then coded twice: to count symbols while the lists are placed, and to write. A group ends after 8
 * entries or when its worst-case size could overflow a block. That does not depend on the codes, so
 * both passes form the same groups. */
#include "index/termdict/termdict_writer.h"

#include "base/memory.h"

enum {
    ENTRY_NUMBERS = 10, /* the most numbers that one entry codes */
    RECORD_BYTES = 2 + PDX_MAX_TERM_BYTES + 4 * PDX_VARINT_MAX_BYTES,
    COPY_BYTES = 16, /* short copies go in steps of this size, and may overshoot */
};

typedef struct entry {
    pdx_term_info info;
    size_t size;          /* the term's bytes */
    size_t shared;        /* how many of them it shares with the term before */
    size_t first_context; /* the context of the first byte that it does not share */
    uint8_t term[PDX_MAX_TERM_BYTES + COPY_BYTES];
} entry;

struct pdx_termdict_writer {
    pdx_index_options index_options;
    uint32_t payload_bytes; /* the room in one block */
    pdx_temp_dir *temp_dir;
    pdx_spool terms;  /* the front-coded terms, with the sizes of their frequencies and positions */
    pdx_spool places; /* for each term, where its list lies */
    pdx_spool keys;   /* the keys of the blocks written so far */
    uint64_t term_count;
    pdx_symbol_writer symbols; /* counts symbols in the first pass, and codes them in the second */
    entry current;             /* the term last added or read back */
    /* The open group. */
    uint32_t group_terms; /* its entries so far */
    size_t group_shared;  /* the `shared` of its last entry, which is the context of the next */
    pdx_list_position expected;          /* where its last list ended */
    uint8_t key[1 + PDX_MAX_TERM_BYTES]; /* the block's key, should this group start a block */
    uint8_t *group;                      /* its bits */
    /* The open block. */
    pdx_block_writer *out;           /* NULL in the first pass */
    uint16_t *sizes;                 /* from element 1 on, the size of each of its groups */
    uint8_t *groups;                 /* their bytes */
    size_t group_count, group_bytes; /* their number, and their size in all */
};

pdx_termdict_writer *pdx_termdict_writer_create(pdx_index_options index_options,
                                                uint32_t payload_bytes, pdx_temp_dir *temp_dir,
                                                pdx_error *err)
{
    pdx_termdict_writer *writer = pdx_alloc(sizeof *writer, err);
    if (writer == NULL)
        return NULL;
    writer->index_options = index_options;
    writer->payload_bytes = payload_bytes;
    writer->temp_dir = temp_dir;
    if (pdx_spool_open(&writer->terms, temp_dir, err) &&
        pdx_spool_open(&writer->places, temp_dir, err) &&
        pdx_symbols_open(&writer->symbols, PDX_TERM_CONTEXTS, err))
        return writer;
    pdx_termdict_writer_free(writer);
    return NULL;
}

void pdx_termdict_writer_free(pdx_termdict_writer *writer)
{
    if (writer == NULL)
        return;
    pdx_spool_close(&writer->terms);
    pdx_spool_close(&writer->places);
    pdx_spool_close(&writer->keys);
    pdx_symbols_close(&writer->symbols);
    pdx_free(writer->group);
    pdx_free(writer->groups);
    pdx_free(writer->sizes);
    pdx_free(writer);
}

bool pdx_termdict_writer_add(pdx_termdict_writer *writer, pdx_bytes term, const pdx_freq_ref *freqs,
                             pdx_error *err)
{
    PDX_ASSERT(term.size > 0 && term.size <= PDX_MAX_TERM_BYTES);
    entry *last = &writer->current;
    pdx_spool_writer *out = &writer->terms.out;
    if (!pdx_spool_room(out, RECORD_BYTES, err))
        return false;
    size_t shared = pdx_shared_bytes(last->term, term.data, PDX_MIN(last->size, term.size));
    uint8_t *at = out->at;
    *at++ = (uint8_t)shared;
    *at++ = (uint8_t)term.size;
    for (size_t i = shared; i < term.size; i++)
        *at++ = last->term[i] = term.data[i];
    last->size = term.size;
    if (writer->index_options != PDX_INDEX_DOCS)
        at = pdx_varint_put(
            pdx_varint_put(pdx_varint_put(at, freqs->occurrences), freqs->freq_bytes),
            freqs->position_bytes);
    out->at = at;
    writer->term_count++;
    return true;
}

/* Reads the terms from the start. Only the last reading gives their space back. */
static bool rewind_terms(pdx_termdict_writer *writer, bool last, pdx_error *err)
{
    pdx_spool *terms = &writer->terms;
    memset(&writer->current, 0, sizeof writer->current);
    writer->group_terms = 0;
    pdx_spool_reader_close(&terms->in);
    if (last)
        return pdx_spool_rewind(terms, err);
    return pdx_spool_flush(&terms->out, err) &&
           pdx_spool_reader_open(&terms->in, terms->out.file, 0, pdx_temp_size(terms->out.file),
                                 PDX_SPOOL_BUFFER_BYTES, false, err);
}

static bool next_term(pdx_termdict_writer *writer, pdx_error *err)
{
    entry *next = &writer->current;
    pdx_spool_reader *in = &writer->terms.in;
    if (!pdx_spool_need(in, RECORD_BYTES, err))
        return false;
    next->shared = in->at[0];
    next->first_context = pdx_first_context(next->term, next->size, next->shared);
    next->size = in->at[1];
    for (size_t done = 0; next->shared + done < next->size; done += COPY_BYTES)
        memcpy(next->term + next->shared + done, in->at + 2 + done, COPY_BYTES);
    in->at += 2 + next->size - next->shared;
    if (writer->index_options == PDX_INDEX_DOCS)
        return true;
    pdx_freq_ref *freqs = &next->info.freqs;
    freqs->first_entry += pdx_block_max_entries_for(next->info.list.length);
    freqs->freq_offset += freqs->freq_bytes;
    freqs->position_offset += freqs->position_bytes;
    freqs->occurrences = pdx_varint_get(&in->at);
    freqs->freq_bytes = pdx_varint_get(&in->at);
    freqs->position_bytes = pdx_varint_get(&in->at);
    return true;
}

static bool end_block(pdx_termdict_writer *writer, pdx_error *err)
{
    size_t count = writer->group_count;
    size_t table_bytes = (count + 1) * sizeof(uint16_t);
    uint16_t *table = writer->sizes;
    /* The sizes become ends in place, counted from the block's start, so the sum begins with the
     * table's own size. Element 0 then gets the number of groups. */
    table[0] = (uint16_t)table_bytes;
    for (size_t i = 1; i <= count; i++)
        table[i] += table[i - 1];
    table[0] = (uint16_t)count;
    size_t rest_bytes = writer->payload_bytes - table_bytes;
    memset(writer->groups + writer->group_bytes, 0, rest_bytes - writer->group_bytes);
    writer->group_count = writer->group_bytes = 0;
    return pdx_block_writer_append(writer->out, table, table_bytes, err) &&
           pdx_block_writer_append(writer->out, writer->groups, rest_bytes, err);
}

static bool end_group(pdx_termdict_writer *writer, pdx_error *err)
{
    uint32_t terms = writer->group_terms;
    writer->group_terms = 0;
    if (writer->out == NULL)
        return true;
    size_t size_bytes = pdx_bits_to_bytes(pdx_bits_written(&writer->symbols.bits));
    writer->group[0] |= (uint8_t)(terms - 1);
    if ((writer->group_count + 2) * sizeof(uint16_t) + writer->group_bytes + size_bytes >
            writer->payload_bytes &&
        !end_block(writer, err))
        return false;
    memcpy(writer->groups + writer->group_bytes, writer->group, size_bytes);
    writer->group_bytes += size_bytes;
    writer->sizes[++writer->group_count] = (uint16_t)size_bytes;
    return writer->group_count > 1 ||
           pdx_spool_write(&writer->keys.out, writer->key, 1U + writer->key[0], err);
}

static void begin_group(pdx_termdict_writer *writer)
{
    const entry *head = &writer->current;
    pdx_symbol_writer *out = &writer->symbols;
    /* The key is the shortest prefix of the term that sorts after the term before. */
    writer->key[0] = (uint8_t)PDX_MIN(head->shared + 1, head->size);
    memcpy(writer->key + 1, head->term, writer->key[0]);
    writer->expected = (pdx_list_position){0};
    writer->group_shared = 0;
    out->bits = pdx_bits_writer(writer->group);
    out->most_bits = 0;
    pdx_raw_put(out, 0, PDX_GROUP_TERMS_BITS);
    pdx_text_put(out, PDX_TERM_FOLLOW, PDX_TERM_FOLLOW, head->term, head->size);
    if (writer->index_options == PDX_INDEX_DOCS)
        return;
    pdx_number_put(out, PDX_TERM_START, head->info.freqs.first_entry);
    pdx_number_put(out, PDX_TERM_START, head->info.freqs.freq_offset);
    if (writer->index_options == PDX_INDEX_POSITIONS)
        pdx_number_put(out, PDX_TERM_START, head->info.freqs.position_offset);
}

static void put_place(pdx_termdict_writer *writer, const pdx_list_ref *list)
{
    pdx_symbol_writer *out = &writer->symbols;
    pdx_list_position expected = writer->expected;
    if (list->block == expected.block && list->offset == expected.offset) {
        pdx_number_put(out, PDX_TERM_BLOCK, 0);
    } else {
        pdx_number_put(out, PDX_TERM_BLOCK,
                       list->block >= expected.block ? 2 * (list->block - expected.block) + 1
                                                     : 2 * (expected.block - list->block));
        pdx_number_put(out, PDX_TERM_OFFSET, list->offset);
    }
    pdx_number_put(out, PDX_TERM_SIZE + pdx_length_class(list->length), list->size_bytes);
    writer->expected = pdx_place_after(list, writer->payload_bytes);
}

static void put_info(pdx_termdict_writer *writer)
{
    pdx_symbol_writer *out = &writer->symbols;
    const pdx_list_ref *list = &writer->current.info.list;
    const pdx_freq_ref *freqs = &writer->current.info.freqs;
    size_t class = pdx_length_class(list->length);
    pdx_number_put(out, pdx_length_context(writer->current.size), list->length);
    pdx_symbol_put(out, PDX_TERM_INLINE + class, list->inline_bits);
    for (uint32_t bit = 0; bit < list->inline_bits; bit += PDX_BITS_MAX_FIELD) {
        unsigned width = PDX_MIN(list->inline_bits - bit, (uint32_t)PDX_BITS_MAX_FIELD);
        pdx_raw_put(out, pdx_bits_get(list->inline_data, bit, width), width);
    }
    if (list->inline_bits == 0)
        put_place(writer, list);
    if (writer->index_options == PDX_INDEX_DOCS)
        return;
    pdx_number_put(out, PDX_TERM_REPEATS + class, freqs->occurrences - list->length);
    if (pdx_freqs_stored(list->length, freqs->occurrences))
        pdx_number_put(out, PDX_TERM_FREQS + class, freqs->freq_bytes);
    if (writer->index_options == PDX_INDEX_POSITIONS)
        pdx_number_put(out, PDX_TERM_POSITIONS + pdx_length_class(freqs->occurrences),
                       freqs->position_bytes);
}

static bool put_entry(pdx_termdict_writer *writer, pdx_error *err)
{
    const entry *next = &writer->current;
    pdx_symbol_writer *out = &writer->symbols;
    uint64_t most_bits = out->most_bits + (next->size + 3) * PDX_SYMBOL_BITS +
                         next->info.list.inline_bits + ENTRY_NUMBERS * PDX_NUMBER_BITS;
    bool full = pdx_bits_to_bytes(most_bits) + 2 * sizeof(uint16_t) > writer->payload_bytes;
    if ((writer->group_terms == PDX_GROUP_TERMS || (writer->group_terms > 0 && full)) &&
        !end_group(writer, err))
        return false;
    if (writer->group_terms++ == 0) {
        begin_group(writer);
    } else {
        pdx_symbol_put(out, pdx_shared_context(writer->group_shared), next->shared);
        pdx_text_put(out, next->first_context, PDX_TERM_FOLLOW, next->term + next->shared,
                     next->size - next->shared);
        writer->group_shared = next->shared;
    }
    put_info(writer);
    return true;
}

bool pdx_termdict_writer_place(void *context, const pdx_list_ref *ref, pdx_error *err)
{
    PDX_ASSERT(ref->length > 0 && ref->inline_bits <= PDX_INLINE_MAX_BITS);
    pdx_termdict_writer *writer = context;
    pdx_spool_writer *out = &writer->places.out;
    if ((writer->terms.in.buffer == NULL && !rewind_terms(writer, false, err)) ||
        !next_term(writer, err) || !pdx_spool_room(out, RECORD_BYTES, err))
        return false;
    uint8_t *at = pdx_varint_put(pdx_varint_put(out->at, ref->length), ref->inline_bits);
    memcpy(at, ref->inline_data, PDX_INLINE_MAX_BITS / 8);
    at += pdx_bits_to_bytes(ref->inline_bits);
    if (ref->inline_bits == 0)
        at = pdx_varint_put(pdx_varint_put(pdx_varint_put(at, ref->block), ref->offset),
                            ref->size_bytes);
    out->at = at;
    writer->current.info.list = *ref;
    return put_entry(writer, err);
}

static bool next_place(pdx_termdict_writer *writer, pdx_error *err)
{
    pdx_spool_reader *in = &writer->places.in;
    pdx_list_ref *ref = &writer->current.info.list;
    if (!pdx_spool_need(in, RECORD_BYTES, err))
        return false;
    ref->length = (uint32_t)pdx_varint_get(&in->at);
    ref->inline_bits = (uint32_t)pdx_varint_get(&in->at);
    for (uint32_t done = 0; 8 * done < ref->inline_bits; done += COPY_BYTES)
        memcpy(ref->inline_data + done, in->at + done, COPY_BYTES);
    in->at += pdx_bits_to_bytes(ref->inline_bits);
    if (ref->inline_bits == 0) {
        ref->block = pdx_varint_get(&in->at);
        ref->offset = (uint32_t)pdx_varint_get(&in->at);
        ref->size_bytes = pdx_varint_get(&in->at);
    }
    return true;
}

bool pdx_termdict_writer_finish(pdx_termdict_writer *writer, pdx_block_writer *out,
                                pdx_termdict_summary *summary, pdx_error *err)
{
    summary->terms = writer->term_count;
    writer->out = out;
    writer->group = pdx_alloc(writer->payload_bytes + PDX_BITS_SLACK, err);
    writer->groups = pdx_alloc(writer->payload_bytes, err);
    writer->sizes = pdx_alloc(writer->payload_bytes, err);
    bool ok = !pdx_failed(err) && pdx_symbols_fit(&writer->symbols, out, &summary->codes, err) &&
              rewind_terms(writer, true, err) && pdx_spool_rewind(&writer->places, err) &&
              pdx_spool_open(&writer->keys, writer->temp_dir, err);
    for (uint64_t i = 0; ok && i < writer->term_count; i++)
        ok = next_term(writer, err) && next_place(writer, err) && put_entry(writer, err);
    return ok && (writer->term_count == 0 || (end_group(writer, err) && end_block(writer, err))) &&
           pdx_block_writer_end(out, &summary->blocks, err) &&
           pdx_block_writer_spool(out, &writer->keys, &summary->keys, err);
}
