/* Reads CIFF field by field, as one message may hold a list larger than memory. */
#include "exchange/import_ciff.h"

#include <inttypes.h>

#include "base/ascii.h"
#include "exchange/ciff.h"

typedef struct ciff {
    pdx_import import;
    pdx_window *in;       /* the top layer of import.input */
    uint64_t lists;       /* the number of lists that the header announces */
    uint64_t message_end; /* the offset in `in` at which the current message ends */
    uint64_t doc;         /* the docid of the list's last posting, to which the next gap is added */
} ciff;

typedef struct field {
    uint64_t tag;
    uint64_t value; /* a varint's value; for other wire types, the size of the bytes that follow */
} field;

static bool truncated(ciff *self, pdx_error *err)
{
    return pdx_import_refuse(&self->import.input, "the CIFF data is truncated", err);
}

static bool damaged(ciff *self, pdx_error *err)
{
    return pdx_import_refuse(&self->import.input, "this is not valid CIFF", err);
}

PDX_INLINE bool take_varint(ciff *self, uint64_t *value, pdx_error *err)
{
    bool enough = pdx_window_need(self->in, PDX_VARINT_MAX_BYTES, err);
    pdx_scan scan = {self->in->at, self->in->end, false};
    *value = pdx_scan_varint(&scan);
    self->in->at = scan.at;
    return !scan.bad || (enough ? damaged(self, err) : truncated(self, err));
}

/* Moves a field's bytes to `to`, which may be NULL. */
static bool take_bytes(ciff *self, field from, pdx_text *to, pdx_error *err)
{
    for (uint64_t left = (from.tag & 7) != PDX_WIRE_VARINT ? from.value : 0; left > 0;) {
        if (!pdx_window_need(self->in, 1, err))
            return truncated(self, err);
        pdx_bytes part = {self->in->at, (size_t)PDX_MIN(left, pdx_window_size(self->in))};
        if (to != NULL)
            pdx_text_add(to, part, err);
        self->in->at += part.size;
        left -= part.size;
    }
    return !pdx_failed(err);
}

/* Reads a tag and its varint, and leaves any bytes of the field to take_bytes. Returns false at
 * `end`, the offset where the enclosing message ends, and on failure. */
PDX_INLINE bool next_field(ciff *self, uint64_t end, field *next, pdx_error *err)
{
    if (pdx_window_offset(self->in) >= end || !take_varint(self, &next->tag, err))
        return false;
    uint64_t wire = next->tag & 7;
    if (wire == PDX_WIRE_FIXED64 || wire == PDX_WIRE_FIXED32)
        next->value = wire == PDX_WIRE_FIXED64 ? 8 : 4;
    else if ((wire != PDX_WIRE_VARINT && wire != PDX_WIRE_SIZED) || next->tag < 8)
        return damaged(self, err);
    else if (!take_varint(self, &next->value, err))
        return false;
    uint64_t at = pdx_window_offset(self->in);
    return (at <= end && (wire == PDX_WIRE_VARINT || next->value <= end - at)) ||
           damaged(self, err);
}

static bool begin_message(ciff *self, pdx_error *err)
{
    uint64_t size_bytes = 0;
    if (!take_varint(self, &size_bytes, err))
        return false;
    self->message_end = pdx_window_offset(self->in) + size_bytes;
    return size_bytes <= INT64_MAX || damaged(self, err);
}

static bool open_ciff(pdx_import *import, pdx_error *err)
{
    ciff *self = (ciff *)import;
    if (!pdx_import_open_file(import, &import->input, import->options.path, err))
        return false;
    self->in = pdx_input_top(&import->input);
    uint64_t version = 0;
    uint64_t documents = 0;
    uint64_t all_lists = 0;
    field next = {0};
    for (bool ok = begin_message(self, err); ok && next_field(self, self->message_end, &next, err);
         ok = take_bytes(self, next, NULL, err)) {
        version = next.tag == PDX_CIFF_VERSION ? next.value : version;
        documents = next.tag == PDX_CIFF_DOCUMENTS ? next.value : documents;
        all_lists = next.tag == PDX_CIFF_TOTAL_LISTS ? next.value : all_lists;
        self->lists = next.tag == PDX_CIFF_LISTS ? next.value : self->lists;
    }
    if (version > 1)
        return pdx_import_refuse(&import->input, "only version 1 of CIFF can be read", err);
    if (documents > INT32_MAX || self->lists > INT32_MAX)
        return damaged(self, err);
    if (all_lists > self->lists && !pdx_failed(err))
        pdx_notice(import->options.observer,
                   "%s holds only %" PRIu64 " of its collection's %" PRIu64
                   " terms; the others will find nothing",
                   import->input.name, self->lists, all_lists);
    import->info.documents = (uint32_t)documents;
    import->info.index_options = PDX_INDEX_FREQS;
    return documents > 0 || pdx_import_refuse(&import->input, "the header counts no document", err);
}

/* Reads the fields of a list's message that come before its first posting. */
static bool next_list(pdx_import *import, pdx_error *err)
{
    ciff *self = (ciff *)import;
    if (import->lists == self->lists || !begin_message(self, err))
        return false;
    self->doc = 0;
    field next = {0};
    while (pdx_window_peek(self->in, err) != PDX_CIFF_POSTING &&
           next_field(self, self->message_end, &next, err))
        if (!take_bytes(self, next, next.tag == PDX_CIFF_TERM ? &import->name : NULL, err))
            return false;
    return !pdx_failed(err);
}

static bool take_posting(ciff *self, uint64_t end, uint32_t *doc, uint32_t *freq, pdx_error *err)
{
    uint64_t gap = 0;
    uint64_t count = 0;
    for (field next = {0}; next_field(self, end, &next, err);) {
        if (next.tag == PDX_CIFF_GAP)
            gap = next.value;
        else if (next.tag == PDX_CIFF_FREQ)
            count = next.value;
        else if (!take_bytes(self, next, NULL, err))
            return false;
    }
    if (gap > INT32_MAX || count > INT32_MAX)
        return damaged(self, err);
    self->doc = PDX_MIN(self->doc + gap, UINT32_MAX);
    *doc = (uint32_t)self->doc;
    *freq = (uint32_t)count;
    return !pdx_failed(err);
}

static size_t read_list(pdx_import *import, uint32_t *docs, uint32_t *freqs, size_t capacity,
                        pdx_error *err)
{
    ciff *self = (ciff *)import;
    size_t count = 0;
    for (field next = {0}; count < capacity && next_field(self, self->message_end, &next, err);) {
        if (next.tag == PDX_CIFF_TERM)
            return pdx_import_refuse(&import->input, "a term comes after its postings", err);
        bool posting = next.tag == PDX_CIFF_POSTING;
        uint64_t end = pdx_window_offset(self->in) + next.value;
        if (posting ? !take_posting(self, end, &docs[count], &freqs[count], err)
                    : !take_bytes(self, next, NULL, err))
            return 0;
        count += posting;
    }
    return count;
}

/* After the last document this looks for more data, which makes a decompressor verify its sum. */
static bool next_document(pdx_import *import, uint32_t *length, pdx_error *err)
{
    ciff *self = (ciff *)import;
    uint64_t number = 0;
    field next = {0};
    for (bool ok = begin_message(self, err); ok && next_field(self, self->message_end, &next, err);
         ok = take_bytes(self, next, next.tag == PDX_CIFF_ID ? &import->name : NULL, err)) {
        number = next.tag == PDX_CIFF_NUMBER ? next.value : number;
        if (next.tag == PDX_CIFF_LENGTH && next.value > INT32_MAX)
            return damaged(self, err);
        *length = next.tag == PDX_CIFF_LENGTH ? (uint32_t)next.value : *length;
    }
    if (number != import->documents_read)
        return pdx_import_refuse(&import->input, "the documents are not numbered 0, 1, 2 and so on",
                                 err);
    if (number + 1 == import->info.documents && pdx_window_need(self->in, 1, err))
        return pdx_import_refuse(&import->input, "data follows the last document", err);
    return !pdx_failed(err);
}

const pdx_importer pdx_ciff_importer = {sizeof(ciff), open_ciff,     next_list,
                                        read_list,    next_document, NULL};
