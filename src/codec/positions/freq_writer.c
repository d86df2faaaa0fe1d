/* Writes the four extents of freq_store.h, one after another:
 *
 *     | lengths | positions | frequencies | block-max entries |
 *
 * Positions, by far the largest, go straight to the segment's file as the lists arrive. Frequencies
 * and entries wait in temporary files; an entry's fields get their widths only at the end, when the
 * largest values are known.
 *
 * A block's bound needs the lengths of its documents in the list's field, which length_table.h
 * supplies. */
#include "codec/positions/freq_writer.h"

#include "base/memory.h"
#include "codec/positions/length_table.h"
#include "codec/positions/position_writer.h"

enum { STAGE_BYTES = 8192, ENTRY_FIELDS = 4, WHOLE_LIST = 1 << PDX_BOUND_BITS };

struct pdx_freq_writer {
    pdx_position_writer *positions; /* NULL if there are to be none */
    pdx_block_writer *out;
    pdx_length_table lengths;
    pdx_spool freqs, entries;
    pdx_freq_summary summary;
    uint64_t entry_count, widest_freq_end, widest_position_end;
    uint32_t field;        /* that of the current list */
    pdx_penalty reference; /* that of this field */

    /* The current list, as far as it has come. */
    pdx_freq_ref ref;
    uint32_t length;
    pdx_bound list_bound;
    pdx_kth_counter penalties; /* of its postings, if their lengths are known exactly enough */
    /* The documents and frequencies of its open frequency block. */
    uint32_t count;
    uint32_t docs[PDX_FREQ_BLOCK_POSTINGS], block[PDX_FREQ_BLOCK_POSTINGS];
    pdx_bit_writer bits; /* into `stage`, on their way to `out` */
    uint8_t stage[STAGE_BYTES + 2 * PDX_BITS_SLACK];
};

pdx_freq_writer *pdx_freq_writer_create(pdx_freq_options options, pdx_block_writer *out,
                                        pdx_temp_dir *temp_dir, pdx_error *err)
{
    pdx_freq_writer *writer = pdx_alloc(sizeof *writer, err);
    if (writer == NULL)
        return NULL;
    if (options.index_options == PDX_INDEX_POSITIONS)
        writer->positions = pdx_position_writer_create(out, err);
    writer->out = out;
    writer->summary.named_fields = options.named_fields;
    writer->summary.impacts = options.impacts;
    writer->bits = pdx_bits_writer(writer->stage);
    writer->list_bound = PDX_NO_BOUND;
    if (!pdx_failed(err) &&
        pdx_length_table_open(&writer->lengths, PDX_MAX(options.named_fields, 1U), temp_dir, err) &&
        pdx_spool_open(&writer->freqs, temp_dir, err) &&
        pdx_spool_open(&writer->entries, temp_dir, err))
        return writer;
    pdx_freq_writer_free(writer);
    return NULL;
}

void pdx_freq_writer_free(pdx_freq_writer *writer)
{
    if (writer == NULL)
        return;
    pdx_length_table_close(&writer->lengths);
    pdx_spool_close(&writer->freqs);
    pdx_spool_close(&writer->entries);
    pdx_free(writer->positions);
    pdx_free(writer);
}

/* Moves the staged bytes to the file, once there are `least_bytes` of them. */
static bool drain(pdx_freq_writer *writer, size_t least_bytes, pdx_error *err)
{
    size_t size_bytes = (size_t)(writer->bits.at - writer->stage);
    if (size_bytes < least_bytes)
        return true;
    writer->bits.at = writer->stage;
    return pdx_block_writer_append(writer->out, writer->stage, size_bytes, err);
}

static bool end_extent(pdx_freq_writer *writer, pdx_extent *extent, pdx_error *err)
{
    pdx_bits_align(&writer->bits);
    return drain(writer, 0, err) && pdx_block_writer_end(writer->out, extent, err);
}

bool pdx_freq_writer_lengths(pdx_freq_writer *writer, const uint32_t *lengths, pdx_error *err)
{
    return pdx_length_table_add(&writer->lengths, lengths, err);
}

bool pdx_freq_writer_begin(pdx_freq_writer *writer, size_t memory_bytes, pdx_error *err)
{
    bool ok =
        pdx_length_table_write(&writer->lengths, memory_bytes, writer->out, &writer->summary, err);
    writer->reference = pdx_reference_of(&writer->summary, 0, writer->lengths.documents);
    return ok;
}

void pdx_freq_writer_select(pdx_freq_writer *writer, uint32_t field)
{
    PDX_ASSERT(writer->length == 0 && field < writer->lengths.fields);
    if (field != writer->field)
        writer->reference = pdx_reference_of(&writer->summary, field, writer->lengths.documents);
    writer->field = field;
}

/* An entry waits as varints. The first has the bound and, above it, whether a whole list's k-th
 * penalties follow instead of the fields of a block. */
static bool put_entry(pdx_freq_writer *writer, const uint64_t *fields, size_t count, pdx_error *err)
{
    writer->entry_count++;
    for (size_t i = 0; i < count; i++)
        if (!pdx_spool_put_varint(&writer->entries.out, fields[i], err))
            return false;
    return true;
}

static bool put_block_entry(pdx_freq_writer *writer, uint32_t count, pdx_error *err)
{
    const pdx_length_table *lengths = &writer->lengths;
    if (!pdx_length_table_load(&writer->lengths, writer->field, err))
        return false;
    bool counting = lengths->shift == 0 || writer->summary.impacts;
    pdx_bound bound = PDX_NO_BOUND;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t freq = writer->block[i], length = pdx_least_length(lengths, writer->docs[i]);
        pdx_bound own = pdx_bound_of(writer->reference, freq, length);
        bound = pdx_bound_join(bound, own);
        if (PDX_UNLIKELY(length >= PDX_EXACT_LENGTHS))
            own = pdx_bound_of(writer->reference, freq, pdx_most_length(lengths, length));
        if (counting)
            pdx_kth_count(&writer->penalties, own.penalty);
    }
    writer->list_bound = pdx_bound_join(writer->list_bound, bound);
    writer->widest_freq_end |= writer->ref.freq_bytes;
    writer->widest_position_end |= writer->ref.position_bytes;
    const uint64_t fields[ENTRY_FIELDS] = {pdx_bound_put(bound), writer->docs[count - 1],
                                           writer->ref.freq_bytes, writer->ref.position_bytes};
    return put_entry(writer, fields, ENTRY_FIELDS, err);
}

static bool put_list_entry(pdx_freq_writer *writer, pdx_error *err)
{
    const uint64_t fields[] = {pdx_bound_put(writer->list_bound) | WHOLE_LIST,
                               pdx_kth_finish(&writer->penalties)};
    return put_entry(writer, fields, PDX_COUNT_OF(fields), err);
}

static bool put_freqs(pdx_freq_writer *writer, pdx_error *err)
{
    pdx_spool_writer *out = &writer->freqs.out;
    if (!pdx_spool_room(out, PDX_GOLOMB_MAX_BYTES, err))
        return false;
    pdx_bit_writer bits = pdx_bits_writer(out->at);
    pdx_freqs_put(&bits, writer->block, writer->count);
    writer->ref.freq_bytes += (uint64_t)(bits.at - out->at);
    out->at = bits.at;
    return true;
}

static bool end_block(pdx_freq_writer *writer, bool with_entry, pdx_error *err)
{
    uint32_t count = writer->count;
    if ((writer->positions != NULL &&
         !pdx_position_writer_end_block(writer->positions, &writer->ref.position_bytes, err)) ||
        ((with_entry || pdx_freqs_stored(writer->length, writer->ref.occurrences)) &&
         !put_freqs(writer, err)))
        return false;
    writer->count = 0;
    return !with_entry || put_block_entry(writer, count, err);
}

bool pdx_freq_writer_add(pdx_freq_writer *writer, const uint32_t *docs, const uint32_t *freqs,
                         size_t count, pdx_postings *source, pdx_error *err)
{
    for (size_t done = 0, part = 0; done < count; done += part) {
        if (writer->count == PDX_FREQ_BLOCK_POSTINGS && !end_block(writer, true, err))
            return false;
        part = PDX_MIN(count - done, PDX_FREQ_BLOCK_POSTINGS - writer->count);
        uint64_t total = 0;
        for (size_t i = 0; i < part; i++) {
            writer->docs[writer->count + i] = docs[done + i];
            writer->block[writer->count + i] = freqs[done + i];
            total += freqs[done + i];
        }
        writer->count += (uint32_t)part;
        writer->length += (uint32_t)part;
        writer->ref.occurrences += total;
        if (writer->positions != NULL &&
            !pdx_position_writer_add(writer->positions, freqs + done, part, source, err))
            return false;
    }
    return true;
}

bool pdx_freq_writer_end_list(pdx_freq_writer *writer, pdx_freq_ref *ref, pdx_error *err)
{
    PDX_ASSERT(writer->count > 0);
    bool with_entries = pdx_block_max_entries_for(writer->length) > 0;

    if (!end_block(writer, with_entries, err) || (with_entries && !put_list_entry(writer, err)))
        return false;
    *ref = writer->ref;
    writer->ref = (pdx_freq_ref){.first_entry = writer->entry_count,
                                 .freq_offset = ref->freq_offset + ref->freq_bytes,
                                 .position_offset = ref->position_offset + ref->position_bytes};
    writer->length = 0;
    writer->list_bound = PDX_NO_BOUND;
    return true;
}

/* Moves one field from the temporary file to the extent, cut or padded to `width` bits. */
static bool copy_field(pdx_freq_writer *writer, uint64_t width, uint64_t *field, pdx_error *err)
{
    if (!pdx_spool_get_varint(&writer->entries.in, field, err))
        return false;
    for (uint64_t done = 0; done < width; done += PDX_BITS_MAX_FIELD) {
        unsigned part = (unsigned)PDX_MIN(width - done, (uint64_t)PDX_BITS_MAX_FIELD);
        pdx_bits_put(&writer->bits, done == 0 ? pdx_low_bits(*field, part) : 0, part);
    }
    return drain(writer, STAGE_BYTES, err);
}

static bool write_entries(pdx_freq_writer *writer, pdx_error *err)
{
    pdx_freq_summary *summary = &writer->summary;
    summary->doc_bits = pdx_bit_width(writer->lengths.documents);
    summary->freq_end_bits = pdx_bit_width(writer->widest_freq_end);
    summary->position_end_bits = pdx_bit_width(writer->widest_position_end);
    uint64_t needed_bits = summary->doc_bits + summary->freq_end_bits + summary->position_end_bits;
    uint64_t bits = PDX_MAX(needed_bits, (uint64_t)PDX_KTH_RANKS * PDX_KTH_BITS);
    summary->freq_end_bits += bits - needed_bits;
    bool ok = pdx_spool_rewind(&writer->entries, err);
    for (uint64_t i = 0, field = 0; ok && i < writer->entry_count; i++) {
        ok = copy_field(writer, PDX_BOUND_BITS, &field, err);
        if (field & WHOLE_LIST)
            ok = ok && copy_field(writer, bits, &field, err);
        else
            ok = ok && copy_field(writer, summary->doc_bits, &field, err) &&
                 copy_field(writer, summary->freq_end_bits, &field, err) &&
                 copy_field(writer, summary->position_end_bits, &field, err);
    }
    return ok && end_extent(writer, &summary->entries, err);
}

bool pdx_freq_writer_finish(pdx_freq_writer *writer, pdx_freq_summary *summary, pdx_error *err)
{
    bool ok = end_extent(writer, &writer->summary.positions, err) &&
              pdx_block_writer_spool(writer->out, &writer->freqs, &writer->summary.freqs, err) &&
              write_entries(writer, err);
    *summary = writer->summary;
    return ok;
}
