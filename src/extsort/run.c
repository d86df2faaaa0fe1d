/* Writes and reads the heads of a run's records. A record is
 *
 *     shared | rest size | rest of the term | docid step | list size | positions size | list
 *     byte     byte        bytes              varint       varint      varint           bytes
 *
 * The term is front-coded: `shared` of its bytes are those of the record before. The docid step is
 * the first docid less that of the record before, in zigzag code (0, -1, 1, -2 as 0, 1, 2, 3). The
 * positions size is there only if the run has positions, which lie in their own file. List and
 * positions are coded as in fragment.h. */
#include "extsort/run.h"

#include "base/assert.h"
#include "base/compiler.h"

enum { MAX_HEAD_BYTES = 2 + PDX_MAX_TERM_BYTES + 3 * PDX_VARINT_MAX_BYTES };

bool pdx_run_writer_open(pdx_run_writer *out, const pdx_run_files *files, size_t buffer_bytes,
                         pdx_error *err)
{
    *out = (pdx_run_writer){.run = {*files, .records_from = pdx_temp_size(files->records)}};
    if (!pdx_spool_writer_open(&out->records, files->records, buffer_bytes, err))
        return false;
    if (files->positions == NULL)
        return true;
    out->run.positions_from = pdx_temp_size(files->positions);
    return pdx_spool_writer_open(&out->positions, files->positions, buffer_bytes, err);
}

/* May read and write 7 bytes too many. */
static void copy_by_eights(uint8_t *to, const uint8_t *from, size_t size_bytes)
{
    for (size_t done = 0; done < size_bytes; done += 8)
        pdx_store64(to + done, pdx_load64(from + done));
}

/* The length of the common prefix, up to `most`. May read 7 bytes too many. */
static size_t shared_bytes(const uint8_t *a, const uint8_t *b, size_t most)
{
    for (size_t done = 0; done < most; done += 8) {
        uint64_t difference = pdx_load64(a + done) ^ pdx_load64(b + done);
        if (difference != 0)
            return PDX_MIN(most, done + (size_t)__builtin_ctzll(difference) / 8);
    }
    return most;
}

bool pdx_run_put_head(pdx_run_writer *out, const pdx_record *record, pdx_error *err)
{
    if (!pdx_spool_room(&out->records, MAX_HEAD_BYTES, err))
        return false;
    pdx_bytes term = record->term;
    PDX_ASSERT(term.size <= PDX_MAX_TERM_BYTES);
    PDX_ASSERT(pdx_term_order((pdx_bytes){out->term, out->term_size}, term) <= 0);
    size_t shared = shared_bytes(out->term, term.data, PDX_MIN(out->term_size, term.size));
    uint8_t *at = out->records.at;
    *at++ = (uint8_t)shared;
    *at++ = (uint8_t)(term.size - shared);
    copy_by_eights(at, term.data + shared, term.size - shared);
    uint32_t step = record->first_doc - out->first_doc;
    at = pdx_varint_put(at + term.size - shared, step << 1 ^ -(step >> 31));
    at = pdx_varint_put(at, record->list_bytes);
    if (out->positions.file != NULL)
        at = pdx_varint_put(at, record->position_bytes);
    out->records.at = at;
    copy_by_eights(out->term, term.data, term.size);
    out->term_size = term.size;
    out->first_doc = record->first_doc;
    return true;
}

bool pdx_run_writer_finish(pdx_run_writer *out, pdx_run *run, pdx_error *err)
{
    *run = out->run;
    run->records_until = pdx_spool_offset(&out->records);
    if (!pdx_spool_flush(&out->records, err))
        return false;
    if (out->positions.file == NULL)
        return true;
    run->positions_until = pdx_spool_offset(&out->positions);
    return pdx_spool_flush(&out->positions, err);
}

void pdx_run_writer_close(pdx_run_writer *out)
{
    pdx_spool_writer_close(&out->records);
    pdx_spool_writer_close(&out->positions);
}

bool pdx_run_reader_open(pdx_run_reader *in, const pdx_run *run, size_t buffer_bytes,
                         pdx_error *err)
{
    const pdx_run_files *files = &run->files;
    *in = (pdx_run_reader){0};
    return pdx_spool_reader_open(&in->records, files->records, run->records_from,
                                 run->records_until, buffer_bytes, true, err) &&
           (files->positions == NULL ||
            pdx_spool_reader_open(&in->positions, files->positions, run->positions_from,
                                  run->positions_until, buffer_bytes, true, err));
}

bool pdx_run_next(pdx_run_reader *in, pdx_error *err)
{
    pdx_record *record = &in->record;
    if (!pdx_spool_need(&in->records, MAX_HEAD_BYTES, err))
        return false;
    if (pdx_spool_ended(&in->records)) {
        record->term = (pdx_bytes){NULL, 0};
        return true;
    }
    const uint8_t *at = in->records.at;
    copy_by_eights(in->term + at[0], at + 2, at[1]);
    record->term = (pdx_bytes){in->term, (size_t)at[0] + at[1]};
    at += 2 + at[1];
    uint32_t step = (uint32_t)pdx_varint_get(&at);
    record->first_doc += step >> 1 ^ -(step & 1);
    record->list_bytes = pdx_varint_get(&at);
    if (in->positions.file != NULL)
        record->position_bytes = pdx_varint_get(&at);
    in->records.at = at;
    return true;
}

void pdx_run_reader_close(pdx_run_reader *in)
{
    pdx_spool_reader_close(&in->records);
    pdx_spool_reader_close(&in->positions);
}
