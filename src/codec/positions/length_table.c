/* Writes the extent of lengths, a packed array with a row for each document:
 *
 *     | field 0 | field 1 | ... | field 0 | field 1 | ... |
 *
 * Each field is as wide as its greatest length needs. A ranked query wants all the fields of a
 * candidate, and finds them in one block. */
#include "codec/positions/length_table.h"

#include "base/memory.h"

enum { STAGE_BYTES = 4096, MOST_ROW_BYTES = PDX_MAX_FIELDS * sizeof(uint32_t) };

bool pdx_length_table_open(pdx_length_table *table, uint32_t fields, pdx_temp_dir *temp_dir,
                           pdx_error *err)
{
    PDX_ASSERT(fields >= 1 && fields <= PDX_MAX_FIELDS);
    *table = (pdx_length_table){.fields = fields};
    return pdx_spool_open(&table->rows, temp_dir, err);
}

void pdx_length_table_close(pdx_length_table *table)
{
    pdx_spool_close(&table->rows);
    pdx_free(table->least);
    table->least = NULL;
}

bool pdx_length_table_add(pdx_length_table *table, const uint32_t *lengths, pdx_error *err)
{
    table->documents++;
    for (uint32_t field = 0; field < table->fields; field++) {
        table->longest[field] = PDX_MAX(table->longest[field], lengths[field]);
        table->sums[field].total_length += lengths[field];
        table->sums[field].empty_documents += lengths[field] == 0;
        if (!pdx_spool_put_varint(&table->rows.out, lengths[field], err))
            return false;
    }
    return true;
}

/* A length in 16 bits: exact if it is small, and otherwise rounded down. */
static uint16_t squeeze(uint64_t length)
{
    return (uint16_t)(length < PDX_EXACT_LENGTHS
                          ? length
                          : PDX_MIN(PDX_EXACT_LENGTHS + (length >> 8), UINT16_MAX));
}

/* Reads one document's lengths. That of the loaded field goes into `least`, and all go to `bits`
 * unless it is NULL. */
static bool take_row(pdx_length_table *table, pdx_spool_reader *in, uint32_t doc,
                     pdx_bit_writer *bits, pdx_error *err)
{
    uint16_t *least = &table->least[doc >> table->shift];
    for (uint32_t field = 0; field < table->fields; field++) {
        uint64_t length = 0;
        if (!pdx_spool_get_varint(in, &length, err))
            return false;
        if (field == table->loaded &&
            (pdx_low_bits(doc, table->shift) == 0 || squeeze(length) < *least))
            *least = squeeze(length);
        if (bits != NULL)
            pdx_bits_put(bits, length, (unsigned)table->sums[field].length_bits);
    }
    return true;
}

/* A pass over all rows. Unless `out` is NULL, it appends them to the open extent. */
static bool take_rows(pdx_length_table *table, pdx_block_writer *out, pdx_error *err)
{
    uint8_t stage[STAGE_BYTES + MOST_ROW_BYTES + 2 * PDX_BITS_SLACK];
    pdx_bit_writer bits = pdx_bits_writer(stage);
    pdx_temp *file = table->rows.out.file;
    pdx_spool_reader in = {0};
    bool ok = pdx_spool_reader_open(&in, file, 0, pdx_temp_size(file), PDX_SPOOL_BUFFER_BYTES,
                                    false, err);
    for (uint32_t doc = 0; ok && doc < table->documents; doc++) {
        bool last = doc + 1 == table->documents;
        ok = take_row(table, &in, doc, out != NULL ? &bits : NULL, err);
        if (ok && out != NULL && (last || bits.at - stage >= STAGE_BYTES)) {
            if (last)
                pdx_bits_align(&bits);
            ok = pdx_block_writer_append(out, stage, (size_t)(bits.at - stage), err);
            bits.at = stage;
        }
    }
    pdx_spool_reader_close(&in);
    return ok;
}

static void summarise(pdx_length_table *table, pdx_freq_summary *summary)
{
    for (uint32_t field = 0; field < table->fields; field++) {
        table->sums[field].length_bits = pdx_bit_width(table->longest[field]);
        summary->length_bits += table->sums[field].length_bits;
        summary->total_length += table->sums[field].total_length;
    }
    if (summary->named_fields > 0)
        memcpy(summary->fields, table->sums, sizeof table->sums);
    else
        summary->empty_documents = table->sums->empty_documents;
}

bool pdx_length_table_write(pdx_length_table *table, size_t memory_bytes, pdx_block_writer *out,
                            pdx_freq_summary *summary, pdx_error *err)
{
    summarise(table, summary);
    while ((table->documents >> table->shift) > PDX_MAX(memory_bytes / sizeof(uint16_t), 1U))
        table->shift++;
    table->least = pdx_alloc_array((table->documents >> table->shift) + 1, sizeof(uint16_t), err);
    bool ok = table->least != NULL && pdx_spool_flush(&table->rows.out, err) &&
              take_rows(table, out, err) && pdx_block_writer_end(out, &summary->lengths, err);
    if (table->fields == 1)
        pdx_spool_close(&table->rows);
    return ok;
}

bool pdx_length_table_load(pdx_length_table *table, uint32_t field, pdx_error *err)
{
    if (field == table->loaded)
        return true;
    table->loaded = field;
    return take_rows(table, NULL, err);
}
