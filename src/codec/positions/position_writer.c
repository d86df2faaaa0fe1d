/* Turns positions into gaps, and chooses the form of each frequency block.
 *
 *     plain    | 128 gaps | 128 gaps | ... | the rest |     each an exp-Golomb block
 *     edited   | 0 | section | section | ...                see edits.h
 *
 * Gaps wait in a buffer until the block ends or the buffer is full, and what it holds then decides
 * for the whole block. A glance at some of the postings rules out most blocks of ordinary text. For
 * the others the edits are worked out, and taken if they save enough.
 *
 * Edits are slower to search unless they are few, since a reader must apply all those before the
 * posting that it wants. So in ordinary text, where a block repeats only now and then, they must
 * save two thirds. Where most of the latest blocks repeat, the collection is one of versions, whose
 * size is the greater concern, and a small saving will do. */
#include "codec/positions/position_writer.h"

#include "base/memory.h"
#include "codec/positions/edit_finder.h"

enum {
    BUFFER_GAPS = 3 * PDX_MOST_COPIED,
    MOST_POSTINGS = PDX_GOLOMB_VALUES,
    SECTION_HEAD_BITS = 40, /* about what the edited form costs besides its edits */
    GLANCE_STEP = 3,        /* a glance takes one posting in so many */
    TRIAL_POSTINGS = 24,    /* a trial may be given up after so many; smaller blocks cast no vote */
    /* The most that edits may cost, as a percentage of the plain form. */
    ORDINARY_PERCENT = 33,
    VERSIONS_PERCENT = 85,
    MOST_VOTES = 256,
};

typedef enum form { UNDECIDED, PLAIN, EDITED } form;

struct pdx_position_writer {
    pdx_block_writer *out;
    pdx_error *err;      /* that of the current call; after a failure nothing more is written */
    uint64_t size_bytes; /* of the block so far */
    form form;
    /* Goes up for each block that looks like versions and down for each other, as far as
     * MOST_VOTES. Below 0, the collection counts as ordinary text. */
    int votes;
    /* `gaps` holds `used` gaps. The first `carried` are left from the last flush: in the plain form
     * those that did not fill an exp-Golomb block, and in the edited form the last posting. After
     * them come `count` postings, with these frequencies. */
    uint32_t used, carried, count;
    uint32_t freqs[MOST_POSTINGS];
    uint32_t edit_count; /* in the open section */
    pdx_edit edits[PDX_SECTION_EDITS];
    pdx_edit_finder finder;
    uint32_t gaps[BUFFER_GAPS];
};

pdx_position_writer *pdx_position_writer_create(pdx_block_writer *out, pdx_error *err)
{
    pdx_position_writer *writer = pdx_alloc(sizeof *writer, err);
    if (writer != NULL)
        writer->out = out;
    return writer;
}

static void put_bytes(pdx_position_writer *writer, const uint8_t *bytes, const uint8_t *end)
{
    if (!pdx_failed(writer->err) &&
        pdx_block_writer_append(writer->out, bytes, (size_t)(end - bytes), writer->err))
        writer->size_bytes += (uint64_t)(end - bytes);
}

static void put_numbers(pdx_position_writer *writer, const uint32_t *values, uint32_t count)
{
    uint8_t bytes[PDX_GOLOMB_MAX_BYTES + PDX_BITS_SLACK];
    pdx_bit_writer bits = pdx_bits_writer(bytes);
    pdx_golomb_block_put(&bits, values, count);
    pdx_bits_align(&bits);
    put_bytes(writer, bytes, bits.at);
}

/* Keeps the buffer's gaps from this index on, and drops the others. */
static void carry(pdx_position_writer *writer, uint32_t from)
{
    writer->used = writer->carried = writer->used - from;
    writer->count = 0;
    memmove(writer->gaps, writer->gaps + from, writer->used * sizeof *writer->gaps);
}

/* Writes the buffer as it is. Unless the gaps end here, it writes only full exp-Golomb blocks. */
static void put_plain(pdx_position_writer *writer, bool ending)
{
    uint32_t until = ending ? writer->used : writer->used - writer->used % PDX_GOLOMB_VALUES;
    for (uint32_t at = 0; at < until; at += PDX_GOLOMB_VALUES)
        put_numbers(writer, writer->gaps + at, PDX_MIN(until - at, (uint32_t)PDX_GOLOMB_VALUES));
    carry(writer, until);
}

/* Writes the open section up to its literals. */
static void put_edits(pdx_position_writer *writer)
{
    uint32_t keeps[PDX_SECTION_EDITS], actions[PDX_SECTION_EDITS];
    uint8_t head[1 + PDX_VARINT_MAX_BYTES] = {(uint8_t)(writer->edit_count - 1)};
    uint64_t literals = 0;
    for (uint32_t i = 0; i < writer->edit_count; i++) {
        keeps[i] = writer->edits[i].keep;
        actions[i] = writer->edits[i].action;
        literals += writer->edits[i].literals.count;
    }
    put_bytes(writer, head, pdx_varint_put(head + 1, literals));
    put_numbers(writer, keeps, writer->edit_count);
    put_numbers(writer, actions, writer->edit_count);
}

static void end_section(pdx_position_writer *writer)
{
    uint32_t values[PDX_GOLOMB_VALUES], count = 0;
    if (writer->edit_count > 0)
        put_edits(writer);
    for (uint32_t i = 0; i < writer->edit_count; i++) {
        pdx_gaps literals = writer->edits[i].literals;
        for (uint32_t at = 0; at < literals.count; at++) {
            values[count++] = literals.at[at];
            if (count == PDX_GOLOMB_VALUES) {
                put_numbers(writer, values, count);
                count = 0;
            }
        }
    }
    if (count > 0)
        put_numbers(writer, values, count);
    writer->edit_count = 0;
}

static void add_edit(void *context, pdx_edit edit)
{
    pdx_position_writer *writer = context;
    writer->edits[writer->edit_count++] = edit;
    if (writer->edit_count == PDX_SECTION_EDITS)
        end_section(writer);
}

static void put_edited(pdx_position_writer *writer)
{
    pdx_gaps before = {writer->gaps, writer->carried};
    writer->finder.emit = add_edit;
    writer->finder.context = writer;
    for (uint32_t i = 0; i < writer->count; i++) {
        pdx_gaps now = {before.at + before.count, writer->freqs[i]};
        pdx_find_edits(&writer->finder, before, now);
        before = now;
    }
    end_section(writer);
    carry(writer, writer->used - before.count);
}

/* 1 or 0, so that results combine without a branch. */
static uint32_t is_near(uint32_t gap, uint32_t other)
{
    return (uint64_t)pdx_zigzag(gap - other) * 8 <= gap;
}

/* The percentage of the gaps that lie in postings which begin or end much as the one before does.
 */
static uint32_t glance(const pdx_position_writer *writer)
{
    const uint32_t *start = writer->gaps;
    uint32_t seen = 0, alike = 0;
    for (uint32_t i = 1; i < writer->count; i += GLANCE_STEP) {
        uint32_t before = writer->freqs[i - 1], freq = writer->freqs[i];
        const uint32_t *now = start + before, *end = now + freq;
        bool several = (before > 1) & (freq > 1);
        uint32_t begins = is_near(now[0], start[0]) & is_near(now[several], start[several]);
        uint32_t ends = is_near(end[-1], now[-1]) & is_near(end[-1 - several], now[-1 - several]);
        seen += freq;
        alike += freq & -(begins | ends);
        start = i + 1 < writer->count ? end + writer->freqs[i + 1] : end;
    }
    return 100 * alike / PDX_MAX(seen, 1U);
}

static void add_cost(void *context, pdx_edit edit)
{
    *(uint64_t *)context += pdx_edit_bits(edit);
}

/* Whether edits cost at most `percent` of the plain form, over the first `count` postings. */
static bool edits_pay(pdx_position_writer *writer, uint32_t count, uint32_t percent)
{
    uint64_t plain_bits = 0, edited_bits = SECTION_HEAD_BITS;
    pdx_gaps before = {writer->gaps, 0};
    writer->finder.emit = add_cost;
    writer->finder.context = &edited_bits;
    for (uint32_t i = 0, bits = 0; i < count; i++) {
        pdx_gaps now = {before.at + before.count, writer->freqs[i]};
        uint64_t earlier_bits = edited_bits;
        pdx_find_edits(&writer->finder, before, now);
        if (edited_bits != earlier_bits || now.count != before.count)
            bits = pdx_gaps_bits(now);
        plain_bits += bits;
        before = now;
        if (i >= TRIAL_POSTINGS &&
            100 * (edited_bits - SECTION_HEAD_BITS) > (percent + 30) * plain_bits)
            break;
    }
    writer->finder.keep = 0;
    return 100 * edited_bits <= percent * plain_bits;
}

static form choose_form(pdx_position_writer *writer)
{
    uint32_t alike_percent = glance(writer);
    if (writer->count >= TRIAL_POSTINGS)
        writer->votes +=
            alike_percent >= 50 ? writer->votes < MOST_VOTES : -(writer->votes > -MOST_VOTES);
    uint32_t percent = writer->votes < 0 ? ORDINARY_PERCENT : VERSIONS_PERCENT;
    /* A trial costs as much as the writing, so a short one does where little is in doubt. */
    bool evident = writer->votes >= 0 && alike_percent >= 75;
    uint32_t tried = evident ? PDX_MIN(writer->count, 2U * TRIAL_POSTINGS) : writer->count;
    return alike_percent > 100 - percent && edits_pay(writer, tried, percent) ? EDITED : PLAIN;
}

/* Writes the postings that wait in the buffer. */
static void flush(pdx_position_writer *writer, bool ending)
{
    static const uint8_t mark[] = {PDX_EDITED_MARK};
    if (writer->form == UNDECIDED) {
        writer->form = choose_form(writer);
        if (writer->form == EDITED)
            put_bytes(writer, mark, mark + 1);
    }
    if (writer->form == EDITED)
        put_edited(writer);
    else
        put_plain(writer, ending);
}

/* Makes each position but the first into its distance from the one before, less 1. */
static void take_differences(uint32_t *values, size_t count)
{
    typedef uint32_t four __attribute__((vector_size(4 * sizeof(uint32_t))));
    for (; count > 4; count -= 4) {
        four these, before;
        memcpy(&these, values + count - 4, sizeof these);
        memcpy(&before, values + count - 5, sizeof before);
        these -= before + 1;
        memcpy(values + count - 4, &these, sizeof these);
    }
    for (; count > 1; count--)
        values[count - 1] -= values[count - 2] + 1;
}

/* Buffers as many of the postings as fit and may be copied, and returns their number. */
static size_t take_short(pdx_position_writer *writer, const uint32_t *freqs, size_t count,
                         pdx_postings *source)
{
    uint32_t *values = writer->gaps + writer->used;
    uint32_t starts[MOST_POSTINGS], firsts[MOST_POSTINGS], total = 0;
    size_t taken = 0;
    for (; taken < count && freqs[taken] <= PDX_MOST_COPIED &&
           writer->used + total + freqs[taken] <= BUFFER_GAPS;
         total += freqs[taken++])
        starts[taken] = total;
    if (taken == 0 || !source->read_positions(source, values, total, writer->err))
        return 0;
    for (size_t i = 0; i < taken; i++)
        firsts[i] = values[starts[i]];
    take_differences(values, total);
    for (size_t i = 0; i < taken; i++)
        values[starts[i]] = firsts[i];
    memcpy(writer->freqs + writer->count, freqs, taken * sizeof *freqs);
    writer->count += (uint32_t)taken;
    writer->used += total;
    return taken;
}

/* After a flush: passes a posting that is too long to be copied through the buffer. */
static void take_long(pdx_position_writer *writer, uint32_t freq, pdx_postings *source)
{
    if (writer->form == EDITED) {
        writer->edits[0] =
            (pdx_edit){writer->finder.keep, pdx_action(PDX_ACTION_REPLACE, 0), {NULL, freq}};
        writer->edit_count = 1;
        put_edits(writer);
        writer->edit_count = writer->finder.keep = writer->used = 0;
    }
    for (uint32_t least = 0; freq > 0;) {
        uint32_t *values = writer->gaps + writer->used;
        uint32_t part = PDX_MIN(freq, BUFFER_GAPS - writer->used);
        if (pdx_failed(writer->err) || !source->read_positions(source, values, part, writer->err))
            return;
        uint32_t last = values[part - 1];
        take_differences(values, part);
        values[0] -= least;
        least = last + 1;
        writer->used += part;
        freq -= part;
        put_plain(writer, freq == 0 && writer->form == EDITED);
    }
}

bool pdx_position_writer_add(pdx_position_writer *writer, const uint32_t *freqs, size_t count,
                             pdx_postings *source, pdx_error *err)
{
    PDX_ASSERT(writer->count + count <= MOST_POSTINGS);
    writer->err = err;
    for (size_t done = take_short(writer, freqs, count, source);
         done < count && !pdx_failed(err);) {
        flush(writer, false);
        if (freqs[done] > PDX_MOST_COPIED)
            take_long(writer, freqs[done++], source);
        if (!pdx_failed(err))
            done += take_short(writer, freqs + done, count - done, source);
    }
    return !pdx_failed(err);
}

bool pdx_position_writer_end_block(pdx_position_writer *writer, uint64_t *size_bytes,
                                   pdx_error *err)
{
    writer->err = err;
    flush(writer, true);
    *size_bytes += writer->size_bytes;
    writer->size_bytes = writer->used = writer->carried = writer->finder.keep = 0;
    writer->form = UNDECIDED;
    return !pdx_failed(err);
}
