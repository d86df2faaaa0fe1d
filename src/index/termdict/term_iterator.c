/* Decodes and searches the term dictionary, whose layout termdict_writer.c draws.
 *
 * A search narrows down in three steps: a binary search of the resident keys finds the block, one
 * of the groups' first terms finds the group, and that group's entries are decoded in order. The
 * invariant is that a term can only lie in the last block, and the last group, that starts at or
 * below it.
 *
 * The groups' first terms are Huffman-coded, and are compared without being decoded: the term that
 * is sought is coded once, and an XOR finds the one symbol of each that decides.
 *
 * The bytes are untrusted. A symbol reader that leaves its group sets `bad` and stays in bounds, so
 * each entry is checked once, at its end. */
#include "index/termdict/termdict.h"

void pdx_term_iterator_open(pdx_term_iterator *iterator, const pdx_termdict *termdict,
                            pdx_fetch *fetch, bool scanning)
{
    memset(iterator, 0, offsetof(pdx_term_iterator, text));
    iterator->termdict = termdict;
    iterator->view = (pdx_view){fetch, termdict->file, termdict->extent, PDX_BLOCK_TERMDICT,
                                .scanning = scanning};
}

void pdx_term_iterator_close(pdx_term_iterator *iterator)
{
    pdx_view_release(&iterator->view);
}

static bool malformed(const pdx_term_iterator *iterator, pdx_error *err)
{
    return pdx_damaged(iterator->view.file, iterator->view.extent.first_block + iterator->block,
                       "the term dictionary is malformed", err);
}

/* A 16-bit number of the table that opens the block: number 0 is the count of groups, and number
 * g + 1 the offset at which group g ends. */
static uint32_t table_entry(const pdx_term_iterator *iterator, size_t index)
{
    return iterator->payload[2 * index] | (uint32_t)iterator->payload[2 * index + 1] << 8;
}

static bool enter_block(pdx_term_iterator *iterator, size_t block, pdx_error *err)
{
    const pdx_termdict *termdict = iterator->termdict;
    size_t payload_bytes = termdict->file->payload_bytes;
    size_t offset = block * payload_bytes;
    iterator->block = block;
    iterator->payload = termdict->blocks != NULL
                            ? termdict->blocks + block * termdict->file->block_bytes
                            : pdx_view_at(&iterator->view, offset, &payload_bytes, err);
    if (iterator->payload == NULL)
        return false;
    iterator->groups = table_entry(iterator, 0);
    return (iterator->groups > 0 && 2 * (iterator->groups + 1) <= payload_bytes) ||
           malformed(iterator, err);
}

/* Returns a reader that stands at the group's first term, and tells how many terms it has. */
PDX_INLINE pdx_symbol_reader open_group(const pdx_term_iterator *iterator, uint32_t group,
                                        uint32_t *terms)
{
    uint32_t from = group == 0 ? 2 * (iterator->groups + 1) : table_entry(iterator, group);
    uint32_t until = table_entry(iterator, group + 1);
    bool bad = from >= until || until > iterator->view.file->payload_bytes;
    pdx_symbol_reader in = {iterator->termdict->tables, iterator->payload, bad ? 0 : 8 * from,
                            bad ? 0 : 8 * until, bad};
    *terms = (uint32_t)pdx_raw_get(&in, PDX_GROUP_TERMS_BITS) + 1;
    return in;
}

/* Decodes where a list lies, which is coded relative to the end of the list before it. */
PDX_INLINE void get_place(pdx_term_iterator *iterator, pdx_symbol_reader *in, size_t class)
{
    pdx_list_ref *list = &iterator->info.list;
    uint64_t move = pdx_number_get(in, PDX_TERM_BLOCK);
    list->block = iterator->expected.block + (move & 1 ? move / 2 : -(move / 2));
    list->offset =
        move == 0 ? iterator->expected.offset : (uint32_t)pdx_number_get(in, PDX_TERM_OFFSET);
    list->size_bytes = pdx_number_get(in, PDX_TERM_SIZE + class);
    iterator->expected = pdx_place_after(list, iterator->view.file->payload_bytes);
}

PDX_INLINE void get_freq_ref(pdx_term_iterator *iterator, pdx_symbol_reader *in, size_t class)
{
    pdx_freq_ref *freqs = &iterator->info.freqs;
    uint32_t length = iterator->info.list.length;
    freqs->occurrences = length + pdx_number_get(in, PDX_TERM_REPEATS + class);
    freqs->freq_bytes = pdx_freqs_stored(length, freqs->occurrences)
                            ? pdx_number_get(in, PDX_TERM_FREQS + class)
                            : 0;
    if (iterator->termdict->index_options == PDX_INDEX_POSITIONS)
        freqs->position_bytes =
            pdx_number_get(in, PDX_TERM_POSITIONS + pdx_length_class(freqs->occurrences));
}

/* Decodes all of an entry that follows its term. */
PDX_INLINE bool get_info(pdx_term_iterator *iterator, pdx_symbol_reader *in, pdx_error *err)
{
    pdx_list_ref *list = &iterator->info.list;
    uint64_t length = pdx_number_get(in, pdx_length_context(iterator->term.size));
    size_t class = pdx_length_class(length);
    list->length = (uint32_t)length;
    list->inline_bits = pdx_symbol_get(in, PDX_TERM_INLINE + class);
    iterator->inline_bit = in->bit;
    pdx_raw_skip(in, list->inline_bits);
    if (list->inline_bits == 0)
        get_place(iterator, in, class);
    if (iterator->termdict->index_options != PDX_INDEX_DOCS)
        get_freq_ref(iterator, in, class);
    iterator->in = *in;
    iterator->left--;
    return (!in->bad && length - 1 < PDX_MAX_SEGMENT_DOCUMENTS && iterator->term.size > 0) ||
           malformed(iterator, err);
}

static bool enter_group(pdx_term_iterator *iterator, uint32_t group, pdx_error *err)
{
    pdx_symbol_reader in = open_group(iterator, group, &iterator->left);
    pdx_freq_ref *freqs = &iterator->info.freqs;
    iterator->group = group;
    iterator->shared = 0;
    iterator->expected = (pdx_list_position){0};
    iterator->term = (pdx_bytes){iterator->text, pdx_text_get(&in, PDX_TERM_FOLLOW, PDX_TERM_FOLLOW,
                                                              iterator->text, PDX_MAX_TERM_BYTES)};
    if (iterator->termdict->index_options != PDX_INDEX_DOCS) {
        freqs->first_entry = pdx_number_get(&in, PDX_TERM_START);
        freqs->freq_offset = pdx_number_get(&in, PDX_TERM_START);
    }
    if (iterator->termdict->index_options == PDX_INDEX_POSITIONS)
        freqs->position_offset = pdx_number_get(&in, PDX_TERM_START);
    return get_info(iterator, &in, err);
}

static bool next_in_group(pdx_term_iterator *iterator, pdx_error *err)
{
    pdx_symbol_reader in = iterator->in;
    pdx_freq_ref *freqs = &iterator->info.freqs;
    size_t shared = pdx_symbol_get(&in, pdx_shared_context(iterator->shared));
    if (shared > iterator->term.size)
        return malformed(iterator, err);
    iterator->term.size =
        shared + pdx_text_get(&in, pdx_first_context(iterator->text, iterator->term.size, shared),
                              PDX_TERM_FOLLOW, iterator->text + shared,
                              PDX_MAX_TERM_BYTES - shared);
    iterator->shared = shared;
    if (iterator->termdict->index_options != PDX_INDEX_DOCS) {
        freqs->first_entry += pdx_block_max_entries_for(iterator->info.list.length);
        freqs->freq_offset += freqs->freq_bytes;
        freqs->position_offset += freqs->position_bytes;
    }
    return get_info(iterator, &in, err);
}

bool pdx_term_iterator_next(pdx_term_iterator *iterator, pdx_error *err)
{
    if (iterator->left > 0)
        return next_in_group(iterator, err);
    if (iterator->group + 1 < iterator->groups)
        return enter_group(iterator, iterator->group + 1, err);
    size_t block = iterator->payload == NULL ? 0 : iterator->block + 1;
    iterator->term.data = NULL;
    return block >= iterator->termdict->block_count ||
           (enter_block(iterator, block, err) && enter_group(iterator, 0, err));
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
    uint64_t head = pdx_term_head(term);
    for (size_t size = termdict->block_count - first; size > 1; size -= size / 2) {
        uint64_t key = termdict->key_heads[first + size / 2];
        bool above = key > head;
        if (PDX_UNLIKELY(key == head))
            above = key_is_above(termdict, first + size / 2, term);
        first += size / 2 & ((size_t)above - 1);
    }
    return first;
}

/* The start of a term, coded as the first term of a group would be. */
typedef struct coded_term {
    pdx_bytes term;
    uint64_t bits;   /* the codes of as many symbols as have one and fit in CODED_BITS */
    unsigned length; /* the number of those bits */
    uint64_t starts; /* a bit at the start of each of those codes */
} coded_term;

enum { CODED_BITS = PDX_BITS_MAX_FIELD - PDX_GROUP_TERMS_BITS - PDX_SYMBOL_BITS };

/* A text is coded as each byte plus 1, and then 0. */
static uint32_t symbol_at(pdx_bytes term, size_t i)
{
    return i < term.size ? term.data[i] + 1U : 0;
}

static size_t class_before(pdx_bytes term, size_t i)
{
    return i == 0 ? 0 : pdx_byte_classes[term.data[i - 1]];
}

static coded_term encode(const pdx_termdict *termdict, pdx_bytes term)
{
    coded_term coded = {.term = term};
    for (size_t i = 0; i <= term.size; i++) {
        uint32_t code =
            termdict->follow_codes[class_before(term, i) * PDX_SYMBOLS + symbol_at(term, i)];
        if (code == 0 || coded.length + (code & 15) > CODED_BITS)
            break;
        coded.bits |= (uint64_t)(code >> 4) << coded.length;
        coded.starts |= (uint64_t)1 << coded.length;
        coded.length += code & 15;
    }
    return coded;
}

/* Whether the group's first term sorts after the coded one. Equal prefixes have equal codes, so the
 * first bit that differs lies in the first symbol that does, and only that symbol is decoded. If no
 * bit differs, decoding goes on from where the coded ones end. */
PDX_INLINE bool starts_above(const pdx_term_iterator *iterator, uint32_t group,
                             const coded_term *coded)
{
    uint32_t terms = 0;
    pdx_symbol_reader in = open_group(iterator, group, &terms);
    uint64_t end = (uint64_t)1 << coded->length;
    uint64_t differences = (pdx_bits_peek(in.data, in.bit) ^ coded->bits) | end;
    uint64_t reached = (coded->starts | end) & (differences ^ (differences - 1));
    pdx_raw_skip(&in, pdx_log2(reached));
    for (size_t i = pdx_count_ones(reached) - 1; i <= coded->term.size; i++) {
        uint32_t symbol = pdx_symbol_get(&in, PDX_TERM_FOLLOW + class_before(coded->term, i));
        if (PDX_LIKELY(symbol != symbol_at(coded->term, i)))
            return symbol > symbol_at(coded->term, i);
    }
    return false;
}

/* Each step of a binary search among `size` groups would wait for memory. This starts loading the
 * groups that the next three steps may look at, so that they wait together. */
PDX_INLINE void prefetch_groups(const pdx_term_iterator *iterator, uint32_t first, uint32_t size)
{
    uint32_t last_byte = iterator->view.file->payload_bytes - 1;
    for (uint32_t eighth = 0; eighth < 8; eighth++) {
        uint32_t offset = table_entry(iterator, first + size * eighth / 8);
        __builtin_prefetch(iterator->payload + PDX_MIN(offset, last_byte));
    }
}

/* Enters the one group that could hold the term, unless the iterator is in it or past it. */
static bool reach_group(pdx_term_iterator *iterator, pdx_bytes term, pdx_error *err)
{
    bool fresh =
        iterator->payload == NULL || !key_is_above(iterator->termdict, iterator->block + 1, term);
    if (fresh && !enter_block(iterator, find_block(iterator->termdict, iterator->block, term), err))
        return false;
    coded_term coded = encode(iterator->termdict, term);
    uint32_t group = fresh ? 0 : iterator->group;
    uint32_t size = iterator->groups - group;
    /* An iterator that is under way is mostly asked for a term nearby, so it gallops first. */
    for (uint32_t step = 1; !fresh && step < size; step *= 2) {
        bool above = starts_above(iterator, group + step, &coded);
        group += above ? 0 : step;
        size = above ? step : size - step;
    }
    for (unsigned steps = 0; size > 1; size -= size / 2, steps++) {
        if (fresh && steps % 3 == 0)
            prefetch_groups(iterator, group, size);
        group += size / 2 & ((uint32_t)starts_above(iterator, group + size / 2, &coded) - 1);
    }
    return (!fresh && group == iterator->group) || enter_group(iterator, group, err);
}

/* Moves to the first term that is not below `term`, within the one group that could hold it. *order
 * is 0 if that is the term, above 0 if it is a later one, and below 0 if the group ended first. */
static bool approach(pdx_term_iterator *iterator, pdx_bytes term, int *order, pdx_error *err)
{
    *order = 1;
    if (iterator->termdict->block_count == 0 ||
        (iterator->payload != NULL && iterator->term.data == NULL))
        return true;
    if (!reach_group(iterator, term, err))
        return false;
    for (size_t matched = 0;;) {
        size_t most = PDX_MIN(iterator->term.size, term.size);
        matched += pdx_shared_bytes(iterator->text + matched, term.data + matched, most - matched);
        *order = matched < most ? iterator->text[matched] - term.data[matched]
                                : (iterator->term.size > most) - (term.size > most);
        if (*order >= 0 || iterator->left == 0)
            return true;
        if (!next_in_group(iterator, err))
            return false;
        matched = PDX_MIN(matched, iterator->shared);
    }
}

bool pdx_term_iterator_find(pdx_term_iterator *iterator, pdx_bytes term, bool *found,
                            pdx_error *err)
{
    int order = 0;
    bool ok = approach(iterator, term, &order, err);
    *found = ok && order == 0;
    return ok;
}

bool pdx_term_iterator_seek(pdx_term_iterator *iterator, pdx_bytes term, pdx_error *err)
{
    int order = 0;
    return approach(iterator, term, &order, err) &&
           (order >= 0 || pdx_term_iterator_next(iterator, err));
}

const pdx_term_info *pdx_term_iterator_info(pdx_term_iterator *iterator)
{
    pdx_list_ref *list = &iterator->info.list;
    pdx_bit_writer out = pdx_bits_writer(list->inline_data);
    for (uint32_t bit = 0; bit < list->inline_bits; bit += PDX_BITS_MAX_FIELD) {
        unsigned width = PDX_MIN(list->inline_bits - bit, (uint32_t)PDX_BITS_MAX_FIELD);
        pdx_bits_put(&out, pdx_bits_get(iterator->payload, iterator->inline_bit + bit, width),
                     width);
    }
    if (list->inline_bits != 0)
        list->size_bytes = pdx_bits_to_bytes(list->inline_bits);
    return &iterator->info;
}
