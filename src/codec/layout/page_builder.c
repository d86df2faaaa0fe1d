/* Splits each list into skip blocks and pages.
 *
 * The symbols arrive already coded, as one stream for each chunk. Each has a *mark*: the running
 * totals of bits, gaps and postings before it.
 * So the size of any run of symbols is a subtraction, and laying it out is a copy of bits. Only
 * two kinds of symbol are coded again, because their context was not known: the first of a skip
 * block, which must decode without the one before it, and the first of a chunk that continues a
 * skip block.
 *
 * A skip block ends where the sampling says, or where the page is full. Under the default
 * sampling, each run of 64 symbols becomes a bitmap if that is not much larger, and else 64
 * postings become a Rice block on the same condition.
 *
 * Invariant: the open page, with its header, always fits a block. */
#include "codec/layout/page_builder.h"

#include "base/compiler.h"

/* The default number of symbols in a skip block, and the rough size of one sample. */
enum { SPACING = 64, SAMPLE_BITS = 30 };
/* The bits that a bitmap may add for each symbol that it saves, in a list that holds one document
 * in DENSE or more. Sparser lists get proportionally less. */
enum { PREMIUM_BITS = 9, DENSE = 8 };

/* The percentage by which a Rice block may be larger than the symbols that it replaces. */
enum { RICE_PERCENT = 6 };

/* An index with frequencies is for ranking, which decodes more, and its lists are a smaller part of
 * it. There a Rice block may add this percentage, or up to this one in a list that holds one
 * document in RICE_DENSE or more, since queries ask most for such terms. */
enum { RANKED_RICE_PERCENT = 12, DENSE_RICE_PERCENT = 40, RICE_DENSE = 128 };

/* A list, or its part in one chunk. */
typedef struct part {
    const uint32_t *symbols;
    const pdx_mark *marks; /* one for each symbol, and one after the last */
    const uint8_t *stream; /* the chunk's codewords, which the marks point into */
    uint32_t count;        /* of symbols */
} part;

bool pdx_page_builder_open(pdx_page_builder *builder, pdx_block_writer *out, pdx_temp_dir *temp_dir,
                           pdx_error *err)
{
    unsigned unit_bits = builder->encoder->unit_bits;
    return pdx_block_allocator_open(&builder->pages.allocator, out, builder->settings.ordinals,
                                    temp_dir, err) &&
           pdx_page_writer_create(&builder->pages.page, pdx_block_writer_payload(out), unit_bits,
                                  builder->settings.ordinals, err);
}

void pdx_page_builder_close(pdx_page_builder *builder)
{
    pdx_block_allocator_close(&builder->pages.allocator);
    pdx_page_writer_free(&builder->pages.page);
}

static void copy_bits(pdx_bit_writer *to, const uint8_t *from, uint32_t bit, uint32_t end_bit)
{
    pdx_bit_writer out = *to;
    for (; end_bit - bit > PDX_BITS_MAX_FIELD; bit += PDX_BITS_MAX_FIELD)
        pdx_bits_put(&out, pdx_bits_get(from, bit, PDX_BITS_MAX_FIELD), PDX_BITS_MAX_FIELD);
    pdx_bits_put(&out, pdx_bits_get(from, bit, end_bit - bit), end_bit - bit);
    *to = out;
}

static uint64_t recode(const pdx_page_builder *builder, uint32_t previous, uint32_t symbol)
{
    uint64_t codeword = 0;
    builder->encoder->codec->code(builder->encoder, builder->pages.ref.length, previous, &symbol, 1,
                                  &codeword);
    return codeword;
}

static bool add_bitmap(pdx_page_builder *builder, const uint32_t *symbols, const pdx_mark *marks,
                       size_t count, pdx_error *err)
{
    builder->summary->bitmap_postings += marks[count].ordinal - marks[0].ordinal;
    return pdx_list_pages_add_bitmap(&builder->pages, &builder->encoder->training.grammar, symbols,
                                     marks, count, err);
}

/* Under (b)-sampling a symbol belongs to the bucket of its last document. */
static uint32_t bucket_of(const pdx_page_builder *builder, const part *list, uint32_t at)
{
    return (list->marks[at + 1].sum - 1) >> builder->bucket_bits;
}

/* Begins a skip block with the symbol `at`, after an empty one for each bucket that (b)-sampling
 * passes over. Returns false if the page has no room; an empty page always has. */
static bool try_skip_block(pdx_page_builder *builder, const part *list, uint32_t at)
{
    pdx_page_writer *page = &builder->pages.page;
    pdx_sample sample = {list->marks[at].sum, 0, list->marks[at].ordinal, false};
    uint32_t symbol = list->symbols[at];
    uint32_t bucket = bucket_of(builder, list, at);
    uint32_t empty = 0;
    if (builder->settings.sampling == PDX_SAMPLING_B && page->shape.skip_blocks == 0) {
        page->shape.bucketed = true;
        page->shape.implied_docs = !builder->encoder->codec->has_grammar;
        page->shape.buckets_skipped = bucket - (sample.doc >> builder->bucket_bits);
    } else if (page->shape.bucketed) {
        empty = bucket - builder->bucket - 1;
        /* Without rules, a gap can count from the start of its bucket, and the sample needs no
         * document. */
        if (page->shape.implied_docs) {
            sample.doc = bucket << builder->bucket_bits;
            symbol = list->marks[at + 1].sum - sample.doc;
        }
    }
    uint64_t codeword = recode(builder, sample.doc == 0 ? PDX_AT_START : PDX_AT_SAMPLE, symbol);
    if (page->shape.skip_blocks > 0 &&
        !pdx_page_writer_fits(page, sample, empty,
                              builder->rice_blocks + pdx_codeword_length(codeword)))
        return false;
    for (uint32_t i = 0; i <= empty; i++)
        pdx_page_writer_begin(page, sample);
    pdx_bits_put(&page->data, 0, builder->rice_blocks);
    pdx_codeword_put(&page->data, codeword);
    builder->pages.open = PDX_OPEN_CODED;
    builder->bucket = bucket;
    return true;
}

/* The symbol before which the open skip block must end, unless its page fills first. */
static uint32_t skip_block_end(const pdx_page_builder *builder, const part *list, uint32_t at)
{
    if (builder->settings.sampling != PDX_SAMPLING_B)
        return at + PDX_MIN(builder->symbols_left, list->count - at);
    while (at < list->count && bucket_of(builder, list, at) == builder->bucket)
        at++;
    return at;
}

/* Adds symbols from *at on to the open skip block, until it, the page or the part ends. */
static bool extend_skip_block(pdx_page_builder *builder, const part *list, uint32_t *at,
                              pdx_error *err)
{
    uint32_t end = skip_block_end(builder, list, *at);
    uint32_t room = pdx_page_writer_room(&builder->pages.page);
    uint32_t first = *at;
    if (first == 0 && end > 0) {
        uint64_t codeword = recode(builder, builder->previous, list->symbols[0]);
        if (pdx_codeword_length(codeword) > room)
            return pdx_list_pages_end_page(&builder->pages, false, err);
        pdx_codeword_put(&builder->pages.page.data, codeword);
        room -= pdx_codeword_length(codeword);
        first = 1;
    }
    uint32_t fitting = end;
    if (list->marks[end].bit - list->marks[first].bit > room)
        for (fitting = first; list->marks[fitting + 1].bit - list->marks[first].bit <= room;)
            fitting++;
    copy_bits(&builder->pages.page.data, list->stream, list->marks[first].bit,
              list->marks[fitting].bit);
    builder->symbols_left -= fitting - *at;
    builder->summary->symbols += fitting - *at;
    *at = fitting;
    if (fitting < end)
        return pdx_list_pages_end_page(&builder->pages, false, err);
    if (end < list->count)
        pdx_list_pages_end_skip_block(&builder->pages);
    return true;
}

/* Whether to store symbols as a bitmap. It may be somewhat larger: a bitmap is read some 20
 * times as fast, and frequent terms are also those that queries ask for. */
static bool bitmap_pays(const pdx_page_builder *builder, uint64_t bitmap_bits, uint64_t coded_bits,
                        uint64_t symbols)
{
    uint64_t documents = builder->encoder->documents;
    uint64_t sixteenths =
        16 * PDX_MIN((uint64_t)DENSE * builder->pages.ref.length, documents) / documents;
    return bitmap_bits <= coded_bits + symbols * PREMIUM_BITS * sixteenths / 16;
}

/* Lists the gaps of the symbols from `at` on, and returns how many symbols hold the postings of a
 * Rice block. Returns 0 if no whole number of them does, or if one has no mask. */
static uint32_t gaps_for_rice(const pdx_page_builder *builder, const part *list, uint32_t at,
                              uint32_t *gaps)
{
    const pdx_expansion *expansions = builder->encoder->training.grammar.expansions;
    uint32_t count = 0, end = at, least = list->marks[at].sum;
    for (; count < PDX_RICE_POSTINGS && end < list->count; end++) {
        pdx_expansion expansion = pdx_expansion_of(expansions, list->symbols[end]);
        if (expansion.mask == 0 || count + expansion.length > PDX_RICE_POSTINGS)
            return 0;
        for (uint64_t mask = expansion.mask; mask != 0; mask &= mask - 1) {
            uint32_t after = list->marks[end + 1].sum - 63 + (uint32_t)__builtin_ctzll(mask);
            gaps[count++] = after - least;
            least = after;
        }
    }
    return count == PDX_RICE_POSTINGS ? end - at : 0;
}

static uint64_t rice_percent(const pdx_page_builder *builder)
{
    uint64_t documents = builder->encoder->documents;
    uint64_t share = PDX_MIN((uint64_t)RICE_DENSE * builder->pages.ref.length, documents);
    if (!builder->settings.ordinals)
        return RICE_PERCENT;
    return PDX_MAX(DENSE_RICE_PERCENT * share / documents, (uint64_t)RANKED_RICE_PERCENT);
}

/* Adds the symbols from `at` on as a Rice block, if that is small enough and fits the page. Returns
 * how many it has taken. */
static uint32_t try_rice_block(pdx_page_builder *builder, const part *list, uint32_t at)
{
    pdx_page_writer *page = &builder->pages.page;
    const pdx_mark *first = &list->marks[at];
    uint32_t gaps[PDX_RICE_POSTINGS];
    unsigned low_bits = 0;
    /* Where symbols stand for many postings, they are both smaller and fast enough. */
    uint32_t least_symbols =
        builder->settings.ordinals ? PDX_RICE_POSTINGS / 3 : PDX_RICE_POSTINGS * 3 / 4;
    if (list->count - at < least_symbols ||
        first[least_symbols].ordinal - first->ordinal > PDX_RICE_POSTINGS)
        return 0;
    uint32_t symbols = gaps_for_rice(builder, list, at, gaps);
    uint32_t bits = symbols == 0 ? UINT32_MAX : pdx_rice_block_bits(gaps, &low_bits);
    uint64_t coded_bits = first[symbols].bit - first->bit + SAMPLE_BITS * symbols / SPACING;
    uint64_t percent = rice_percent(builder);
    pdx_sample sample = {first->sum, 0, first->ordinal, false};
    if (((uint64_t)bits + SAMPLE_BITS) * 100 > coded_bits * (100 + percent) ||
        !pdx_page_writer_fits(page, sample, 0, 1 + bits))
        return 0;
    pdx_page_writer_begin(page, sample);
    pdx_bits_put(&page->data, 1, 1);
    pdx_rice_block_put(&page->data, gaps, low_bits);
    builder->summary->symbols += PDX_RICE_POSTINGS;
    return symbols;
}

/* Decides on the next skip block. If it is a bitmap or a Rice block, this adds all its symbols; if
 * it is coded, only the first. Under the default sampling, it also takes the rest of the part if
 * less than half a skip block would be left. */
static bool begin_skip_block(pdx_page_builder *builder, const part *list, uint32_t *at,
                             pdx_error *err)
{
    bool automatic = builder->settings.sampling == PDX_SAMPLING_AUTO;
    uint32_t size = builder->spacing;
    if (automatic && list->count - *at < size + size / 2)
        size = list->count - *at;
    if (automatic && builder->settings.bitmaps == PDX_BITMAPS_AUTO) {
        const pdx_mark *first = &list->marks[*at];
        uint32_t opening_bits = builder->pages.open == PDX_OPEN_BITMAP ? 0 : SAMPLE_BITS;
        if (bitmap_pays(builder, (uint64_t)first[size].sum - first->sum + opening_bits,
                        first[size].bit - first->bit + SAMPLE_BITS, size)) {
            *at += size;
            return add_bitmap(builder, list->symbols + *at - size, first, size, err);
        }
    }
    pdx_list_pages_end_skip_block(&builder->pages);
    uint32_t taken = builder->rice_blocks ? try_rice_block(builder, list, *at) : 0;
    *at += taken;
    if (taken > 0)
        return true;
    if (!try_skip_block(builder, list, *at)) {
        if (!pdx_list_pages_end_page(&builder->pages, false, err))
            return false;
        try_skip_block(builder, list, *at);
    }
    builder->symbols_left = size - 1;
    builder->summary->symbols++;
    ++*at;
    return true;
}

static bool add_part(pdx_page_builder *builder, const part *list, pdx_error *err)
{
    if (builder->all_bitmap)
        return add_bitmap(builder, list->symbols, list->marks, list->count, err);
    for (uint32_t at = 0; at < list->count;)
        if (!(builder->pages.open == PDX_OPEN_CODED ? extend_skip_block
                                                    : begin_skip_block)(builder, list, &at, err))
            return false;
    builder->previous = list->symbols[list->count - 1];
    return true;
}

static uint32_t spacing_for(const pdx_list_settings *settings, uint32_t length)
{
    uint64_t spacing = (uint64_t)settings->sampling_value * pdx_bit_width((length - 1) | 1);
    if (settings->sampling == PDX_SAMPLING_A)
        return (uint32_t)PDX_MIN(spacing, UINT32_MAX);
    return settings->sampling == PDX_SAMPLING_AUTO ? SPACING : UINT32_MAX;
}

/* The paper's samplings leave no place for bitmaps among the skip blocks, so under them a whole
 * list is a bitmap or not. A list longer than a chunk is judged by its first part. */
static bool whole_bitmap(const pdx_page_builder *builder, const part *list, uint32_t length)
{
    uint32_t documents = builder->encoder->documents;
    if (builder->settings.bitmaps == PDX_BITMAPS_PAPER)
        return length > pdx_longest_coded_list(&builder->settings, documents);
    const pdx_mark *end = &list->marks[list->count];
    uint64_t bits = (uint64_t)(end->bit - list->marks[0].bit) * length / end->ordinal;
    return builder->settings.bitmaps == PDX_BITMAPS_AUTO &&
           builder->settings.sampling != PDX_SAMPLING_AUTO && bits > PDX_INLINE_MAX_BITS &&
           bitmap_pays(builder, documents, bits, (uint64_t)list->count * length / end->ordinal);
}

/* Stores the list inline if it is short enough, and else prepares its sampling. */
static void begin_list(pdx_page_builder *builder, const part *list, uint32_t length)
{
    const pdx_mark *end = &list->marks[list->count];
    uint32_t bits = end->bit - list->marks[0].bit;
    builder->pages.ref = (pdx_list_ref){.length = length};
    builder->summary->postings += length;
    builder->all_bitmap = whole_bitmap(builder, list, length);
    if (!builder->all_bitmap && !builder->never_inline && end->ordinal == length &&
        bits <= PDX_INLINE_MAX_BITS) {
        pdx_bit_writer out = pdx_bits_writer(builder->pages.ref.inline_data);
        copy_bits(&out, list->stream, list->marks[0].bit, end->bit);
        builder->pages.ref.inline_bits = bits;
        builder->summary->inline_bits += bits;
        builder->summary->symbols += list->count;
        return;
    }
    builder->rice_blocks = pdx_has_rice_blocks(builder->encoder->codec, &builder->settings, length);
    builder->spacing = spacing_for(&builder->settings, length);
    if (builder->settings.sampling == PDX_SAMPLING_B)
        builder->bucket_bits =
            pdx_bucket_bits(builder->encoder->documents, length, builder->settings.sampling_value);
}

bool pdx_page_builder_add(pdx_page_builder *builder, const pdx_chunk *chunk,
                          const pdx_coded_chunk *coded, pdx_error *err)
{
    for (uint32_t i = 0, start = 0; i < chunk->head.lists; start = coded->ends[i++] + 1) {
        part list = {chunk->symbols + start, coded->marks + start, coded->stream,
                     coded->ends[i] - start};
        if (list.marks[0].ordinal == 0)
            begin_list(builder, &list, chunk->lengths[i]);
        bool in_blocks = builder->pages.ref.inline_bits == 0;
        if (in_blocks && !add_part(builder, &list, err))
            return false;
        if (list.marks[list.count].ordinal == builder->pages.ref.length &&
            ((in_blocks && !pdx_list_pages_end_page(&builder->pages, true, err)) ||
             !builder->placed(builder->context, &builder->pages.ref, err)))
            return false;
    }
    return true;
}
