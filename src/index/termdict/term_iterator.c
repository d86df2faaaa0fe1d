/* Decoding and searching the vocabulary's blocks. */
#include "index/termdict/termdict.h"

void pdx_term_iterator_open(pdx_term_iterator *walk, const pdx_termdict *termdict, pdx_fetch *fetch,
                            bool scanning)
{
    memset(walk, 0, offsetof(pdx_term_iterator, text));
    walk->termdict = termdict;
    walk->view = (pdx_view){fetch, termdict->file, termdict->extent, PDX_BLOCK_TERMDICT,
                            .scanning = scanning};
}

void pdx_term_iterator_close(pdx_term_iterator *walk)
{
    pdx_view_release(&walk->view);
}

static bool malformed(const pdx_term_iterator *walk, pdx_error *err)
{
    return pdx_damaged(walk->view.file, walk->view.extent.first_block + walk->block,
                       "the vocabulary is malformed", err);
}

static uint32_t table_entry(const pdx_term_iterator *walk, size_t index)
{
    return walk->payload[2 * index] | (uint32_t)walk->payload[2 * index + 1] << 8;
}

static bool enter_block(pdx_term_iterator *walk, size_t block, pdx_error *err)
{
    const pdx_termdict *termdict = walk->termdict;
    size_t payload_bytes = termdict->file->payload_bytes;
    size_t offset = block * payload_bytes;
    walk->block = block;
    walk->payload = termdict->blocks != NULL
                        ? termdict->blocks + offset
                        : pdx_view_at(&walk->view, offset, &payload_bytes, err);
    if (walk->payload == NULL)
        return false;
    walk->groups = table_entry(walk, 0);
    return (walk->groups > 0 && 2 * (walk->groups + 1) <= payload_bytes) || malformed(walk, err);
}

/* A reader that stands after the group's number of terms. */
PDX_INLINE pdx_symbol_reader open_group(const pdx_term_iterator *walk, uint32_t group,
                                        uint32_t *terms)
{
    uint32_t from = group == 0 ? 2 * (walk->groups + 1) : table_entry(walk, group);
    uint32_t until = table_entry(walk, group + 1);
    bool bad = from >= until || until > walk->view.file->payload_bytes;
    pdx_symbol_reader in = {walk->termdict->tables, walk->payload, bad ? 0 : 8 * from,
                            bad ? 0 : 8 * until, bad};
    *terms = (uint32_t)pdx_raw_get(&in, PDX_GROUP_TERMS_BITS) + 1;
    return in;
}

PDX_INLINE void get_place(pdx_term_iterator *walk, pdx_symbol_reader *in, size_t class)
{
    pdx_list_ref *list = &walk->info.list;
    uint64_t move = pdx_number_get(in, PDX_TERM_BLOCK);
    list->block = walk->expected.block + (move & 1 ? move / 2 : -(move / 2));
    list->offset =
        move == 0 ? walk->expected.offset : (uint32_t)pdx_number_get(in, PDX_TERM_OFFSET);
    list->size_bytes = pdx_number_get(in, PDX_TERM_SIZE + class);
    walk->expected = pdx_place_after(list, walk->view.file->payload_bytes);
}

PDX_INLINE void get_details(pdx_term_iterator *walk, pdx_symbol_reader *in, size_t class)
{
    pdx_freq_ref *details = &walk->info.details;
    uint32_t length = walk->info.list.length;
    details->occurrences = length + pdx_number_get(in, PDX_TERM_REPEATS + class);
    details->freq_bytes = pdx_freqs_stored(length, details->occurrences)
                              ? pdx_number_get(in, PDX_TERM_FREQS + class)
                              : 0;
    if (walk->termdict->index_options == PDX_INDEX_POSITIONS)
        details->position_bytes =
            pdx_number_get(in, PDX_TERM_POSITIONS + pdx_length_class(details->occurrences));
}

PDX_INLINE bool get_info(pdx_term_iterator *walk, pdx_symbol_reader *in, pdx_error *err)
{
    pdx_list_ref *list = &walk->info.list;
    uint64_t length = pdx_number_get(in, pdx_length_context(walk->term.size));
    size_t class = pdx_length_class(length);
    list->length = (uint32_t)length;
    list->inline_bits = pdx_symbol_get(in, PDX_TERM_INLINE + class);
    walk->inline_bit = in->bit;
    pdx_raw_skip(in, list->inline_bits);
    if (list->inline_bits == 0)
        get_place(walk, in, class);
    if (walk->termdict->index_options != PDX_INDEX_DOCS)
        get_details(walk, in, class);
    walk->in = *in;
    walk->left--;
    return (!in->bad && length - 1 < PDX_MAX_SEGMENT_DOCUMENTS && walk->term.size > 0) ||
           malformed(walk, err);
}

static bool enter_group(pdx_term_iterator *walk, uint32_t group, pdx_error *err)
{
    pdx_symbol_reader in = open_group(walk, group, &walk->left);
    pdx_freq_ref *details = &walk->info.details;
    walk->group = group;
    walk->shared = 0;
    walk->expected = (pdx_list_place){0};
    walk->term = (pdx_bytes){walk->text, pdx_text_get(&in, PDX_TERM_FOLLOW, PDX_TERM_FOLLOW,
                                                      walk->text, PDX_MAX_TERM_BYTES)};
    if (walk->termdict->index_options != PDX_INDEX_DOCS) {
        details->first_entry = pdx_number_get(&in, PDX_TERM_START);
        details->freq_offset = pdx_number_get(&in, PDX_TERM_START);
    }
    if (walk->termdict->index_options == PDX_INDEX_POSITIONS)
        details->position_offset = pdx_number_get(&in, PDX_TERM_START);
    return get_info(walk, &in, err);
}

static bool next_in_group(pdx_term_iterator *walk, pdx_error *err)
{
    pdx_symbol_reader in = walk->in;
    pdx_freq_ref *details = &walk->info.details;
    size_t shared = pdx_symbol_get(&in, pdx_shared_context(walk->shared));
    if (shared > walk->term.size)
        return malformed(walk, err);
    walk->term.size =
        shared + pdx_text_get(&in, pdx_first_context(walk->text, walk->term.size, shared),
                              PDX_TERM_FOLLOW, walk->text + shared, PDX_MAX_TERM_BYTES - shared);
    walk->shared = shared;
    if (walk->termdict->index_options != PDX_INDEX_DOCS) {
        details->first_entry += pdx_block_max_entries_for(walk->info.list.length);
        details->freq_offset += details->freq_bytes;
        details->position_offset += details->position_bytes;
    }
    return get_info(walk, &in, err);
}

bool pdx_term_iterator_next(pdx_term_iterator *walk, pdx_error *err)
{
    if (walk->left > 0)
        return next_in_group(walk, err);
    if (walk->group + 1 < walk->groups)
        return enter_group(walk, walk->group + 1, err);
    size_t block = walk->payload == NULL ? 0 : walk->block + 1;
    walk->term.data = NULL;
    return block >= walk->termdict->block_count ||
           (enter_block(walk, block, err) && enter_group(walk, 0, err));
}

static bool key_is_above(const pdx_termdict *termdict, size_t block, pdx_bytes term)
{
    return block == termdict->block_count ||
           pdx_term_order((pdx_bytes){termdict->keys[block] + 1, termdict->keys[block][0]}, term) >
               0;
}

/* The last block whose key is not above the term, or else `first`. */
static size_t find_block(const pdx_termdict *termdict, size_t first, pdx_bytes term)
{
    for (size_t size = termdict->block_count - first; size > 1; size -= size / 2)
        first += key_is_above(termdict, first + size / 2, term) ? 0 : size / 2;
    return first;
}

/* It decodes only as far as the first byte that differs. */
static bool starts_above(const pdx_term_iterator *walk, uint32_t group, pdx_bytes term)
{
    uint32_t terms = 0;
    pdx_symbol_reader in = open_group(walk, group, &terms);
    for (size_t i = 0, context = PDX_TERM_FOLLOW;; i++) {
        uint32_t symbol = pdx_symbol_get(&in, context);
        uint32_t wanted = i < term.size ? term.data[i] + 1U : 0;
        if (symbol != wanted || symbol == 0)
            return symbol > wanted;
        context = PDX_TERM_FOLLOW + pdx_byte_classes[symbol - 1];
    }
}

/* Enters the one group that could hold the term, unless the walk is in it or past it. */
static bool reach_group(pdx_term_iterator *walk, pdx_bytes term, pdx_error *err)
{
    bool fresh = walk->payload == NULL || !key_is_above(walk->termdict, walk->block + 1, term);
    if (fresh && !enter_block(walk, find_block(walk->termdict, walk->block, term), err))
        return false;
    uint32_t group = fresh ? 0 : walk->group;
    uint32_t size = walk->groups - group;
    /* A walk that is under way is mostly asked for a term nearby. */
    for (uint32_t step = 1; !fresh && step < size; step *= 2) {
        bool above = starts_above(walk, group + step, term);
        group += above ? 0 : step;
        size = above ? step : size - step;
    }
    for (; size > 1; size -= size / 2)
        group += starts_above(walk, group + size / 2, term) ? 0 : size / 2;
    return (!fresh && group == walk->group) || enter_group(walk, group, err);
}

/* *order is below 0 if the group ends before the term. */
static bool approach(pdx_term_iterator *walk, pdx_bytes term, int *order, pdx_error *err)
{
    *order = 1;
    if (walk->termdict->block_count == 0 || (walk->payload != NULL && walk->term.data == NULL))
        return true;
    if (!reach_group(walk, term, err))
        return false;
    for (size_t matched = 0;;) {
        size_t most = PDX_MIN(walk->term.size, term.size);
        matched += pdx_shared_bytes(walk->text + matched, term.data + matched, most - matched);
        *order = matched < most ? walk->text[matched] - term.data[matched]
                                : (walk->term.size > most) - (term.size > most);
        if (*order >= 0 || walk->left == 0)
            return true;
        if (!next_in_group(walk, err))
            return false;
        matched = PDX_MIN(matched, walk->shared);
    }
}

bool pdx_term_iterator_find(pdx_term_iterator *walk, pdx_bytes term, bool *found, pdx_error *err)
{
    int order = 0;
    bool ok = approach(walk, term, &order, err);
    *found = ok && order == 0;
    return ok;
}

bool pdx_term_iterator_seek(pdx_term_iterator *walk, pdx_bytes term, pdx_error *err)
{
    int order = 0;
    return approach(walk, term, &order, err) && (order >= 0 || pdx_term_iterator_next(walk, err));
}

const pdx_term_info *pdx_term_iterator_info(pdx_term_iterator *walk)
{
    pdx_list_ref *list = &walk->info.list;
    pdx_bit_writer out = pdx_bits_writer(list->inline_data);
    for (uint32_t bit = 0; bit < list->inline_bits; bit += PDX_BITS_MAX_FIELD) {
        unsigned width = PDX_MIN(list->inline_bits - bit, (uint32_t)PDX_BITS_MAX_FIELD);
        pdx_bits_put(&out, pdx_bits_get(walk->payload, walk->inline_bit + bit, width), width);
    }
    if (list->inline_bits != 0)
        list->size_bytes = pdx_bits_to_bytes(list->inline_bits);
    return &walk->info;
}
