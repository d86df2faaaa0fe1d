/* Writes CIFF byte for byte as the protocol-buffer libraries do: fields in order, and none whose
 * value is 0. exchange/ciff.h has the tags. The list of "ab", which occurs once in document 0 and
 * four times in document 2, is:
 *
 *     12  | 0A 02 61 62 | 10 02 | 18 05 | 22 02 10 01      | 22 04 08 02 10 04
 *     size  term "ab"     df 2    cf 5    gap 0, frequency 1  gap 2, frequency 4
 *
 * The size comes first, so each message is collected before it is written. */
#include "exchange/export_ciff.h"

#include <inttypes.h>

#include "base/ascii.h"
#include "base/memory.h"
#include "exchange/ciff.h"

enum {
    MOST_FIELD_BYTES = 1 + PDX_VARINT_MAX_BYTES,
    MOST_POSTING_BYTES = 2 + 2 * MOST_FIELD_BYTES,
    COPY_BYTES = 32 * 1024,
};

/* Writes a varint field, unless its value is 0, and returns the byte after it. */
static uint8_t *put_number(uint8_t *at, uint8_t tag, uint64_t value)
{
    *at = tag;
    return value != 0 ? pdx_varint_put(at + 1, value) : at;
}

/* CIFF's frequencies and lengths are signed 32-bit numbers, so larger ones are clamped. */
static uint32_t at_most_int32(uint32_t value)
{
    return PDX_MIN(value, (uint32_t)INT32_MAX);
}

static void add_number(pdx_export *out, uint8_t tag, uint64_t value, pdx_error *err)
{
    uint8_t field[MOST_FIELD_BYTES];
    pdx_text_add(&out->message, pdx_span(field, put_number(field, tag, value)), err);
}

static void add_string(pdx_export *out, uint8_t tag, pdx_bytes text, pdx_error *err)
{
    add_number(out, tag, text.size, err);
    pdx_text_add(&out->message, text, err);
}

/* The protocol-buffer libraries hold a message's size in a signed 32-bit number. */
static void tell_if_too_large(pdx_export *out, uint64_t size_bytes)
{
    const pdx_export_options *options = &out->options;
    uint64_t most_bytes =
        options->most_message_bytes != 0 ? options->most_message_bytes : INT32_MAX;
    if (size_bytes <= most_bytes || out->told_size)
        return;
    out->told_size = true;
    pdx_notice(options->observer,
               "%s: list %" PRIu64 " takes %" PRIu64 " bytes, and protocol-buffer libraries refuse "
               "a message of 2 GiB or more; Pairdex can import the file, but for other programs "
               "use --format pisa",
               strcmp(options->path, "-") == 0 ? "stdout" : options->path, out->terms, size_bytes);
}

/* Writes the size of the collected message and then the message, spilled part first. */
static void end_message(pdx_export *out, pdx_error *err)
{
    pdx_text *message = &out->message;
    uint8_t bytes[COPY_BYTES];
    uint64_t size_bytes = message->spilled_bytes + message->held.size;
    tell_if_too_large(out, size_bytes);
    uint8_t *end = pdx_varint_put(bytes, size_bytes);
    pdx_output_write(out->files[0], bytes, (size_t)(end - bytes), err);
    for (uint64_t done = 0; done < message->spilled_bytes && !pdx_failed(err); done += COPY_BYTES) {
        size_t size = (size_t)PDX_MIN(message->spilled_bytes - done, sizeof bytes);
        if (pdx_temp_read(out->spill.file, message->spilled_from + done, bytes, size, err))
            pdx_output_write(out->files[0], bytes, size, err);
    }
    pdx_output_write(out->files[0], message->held.data, message->held.size, err);
    pdx_text_clear(message);
    pdx_spill_close(&out->spill);
}

static void open_ciff(pdx_export *out, pdx_error *err)
{
    const pdx_export_options *options = &out->options;
    if (options->terms > INT32_MAX || options->documents > INT32_MAX) {
        pdx_error_set(err, PDX_ERR_LIMIT, 0, "CIFF holds at most %d terms and documents",
                      INT32_MAX);
        return;
    }
    out->files[0] = pdx_output_open(options->path, err);
    if (out->files[0] == NULL)
        return;
    add_number(out, PDX_CIFF_VERSION, 1, err);
    add_number(out, PDX_CIFF_LISTS, options->terms, err);
    add_number(out, PDX_CIFF_DOCUMENTS, options->documents, err);
    add_number(out, PDX_CIFF_TOTAL_LISTS, options->terms, err);
    add_number(out, PDX_CIFF_TOTAL_DOCUMENTS, options->documents, err);
    add_number(out, PDX_CIFF_TOTAL_LENGTH, options->total_length, err);
    if (options->total_length > 0 && options->documents > 0) {
        double mean = (double)options->total_length / options->documents;
        pdx_text_add_character(&out->message, PDX_CIFF_MEAN_LENGTH, err);
        pdx_text_add(&out->message, (pdx_bytes){(const uint8_t *)&mean, sizeof mean}, err);
    }
    if (options->description != NULL)
        add_string(out, PDX_CIFF_DESCRIPTION, pdx_string(options->description), err);
    end_message(out, err);
}

static void put_term(pdx_export *out, pdx_bytes term, uint32_t df, uint64_t cf, pdx_error *err)
{
    add_string(out, PDX_CIFF_TERM, term, err);
    add_number(out, PDX_CIFF_DF, df, err);
    add_number(out, PDX_CIFF_CF, cf, err);
    out->last_doc = 0;
}

static void put_postings(pdx_export *out, const uint32_t *docs, const uint32_t *freqs, size_t count,
                         pdx_error *err)
{
    PDX_ASSERT(count <= PDX_EXPORT_CHUNK);
    uint8_t bytes[PDX_EXPORT_CHUNK * MOST_POSTING_BYTES];
    uint8_t *at = bytes;
    for (size_t i = 0; i < count; i++) {
        uint8_t *posting = at;
        at = put_number(posting + 2, PDX_CIFF_GAP, docs[i] - out->last_doc);
        at = put_number(at, PDX_CIFF_FREQ, at_most_int32(freqs[i]));
        posting[0] = PDX_CIFF_POSTING;
        posting[1] = (uint8_t)(at - posting - 2);
        out->last_doc = docs[i];
    }
    pdx_text_add(&out->message, pdx_span(bytes, at), err);
}

static void put_document(pdx_export *out, pdx_bytes id, uint32_t length, pdx_error *err)
{
    add_number(out, PDX_CIFF_NUMBER, out->documents, err);
    add_string(out, PDX_CIFF_ID, id, err);
    add_number(out, PDX_CIFF_LENGTH, at_most_int32(length), err);
    end_message(out, err);
}

const pdx_exporter pdx_ciff_exporter = {open_ciff, put_term, put_postings, end_message,
                                        put_document};
