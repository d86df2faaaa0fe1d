/* Writes PISA's binary collection. Numbers are little-endian and have 32 bits. With N documents:
 *
 *     .docs        1 N | df docid docid ... | df docid ... | ...
 *     .freqs             df freq  freq  ... | df freq  ... | ...
 *     .sizes       N length length ...
 *     .terms       a line for each list
 *     .documents   a line for each document */
#include "exchange/export_pisa.h"
#include "base/ascii.h"
#include "base/memory.h"

static void put_number(pdx_export *out, pdx_pisa_part part, uint32_t number, pdx_error *err)
{
    pdx_output_write(out->files[part], &number, sizeof number, err);
}

/* The format has no escapes, but a line break in a name would shift all the names below it. */
static void put_line(pdx_export *out, pdx_pisa_part part, pdx_bytes name, pdx_error *err)
{
    size_t from = 0;
    for (size_t i = 0; i < name.size; i++) {
        if (name.data[i] != '\n' && name.data[i] != '\r')
            continue;
        pdx_output_write(out->files[part], name.data + from, i - from, err);
        pdx_output_write(out->files[part], name.data[i] == '\n' ? "\\n" : "\\r", 2, err);
        from = i + 1;
    }
    pdx_output_write(out->files[part], name.data + from, name.size - from, err);
    pdx_output_write(out->files[part], "\n", 1, err);
}

static void open_pisa(pdx_export *out, pdx_error *err)
{
    if (strcmp(out->options.path, "-") == 0)
        pdx_error_set(err, PDX_ERR_USAGE, 0, "a PISA collection is several files, and not stdout");
    for (pdx_pisa_part part = 0; part < PDX_PISA_PARTS && !pdx_failed(err); part++) {
        char *path = pdx_pisa_path(out->options.path, part, err);
        out->files[part] = path != NULL ? pdx_output_open(path, err) : NULL;
        pdx_free(path);
    }
    if (pdx_failed(err))
        return;
    put_number(out, PDX_PISA_DOCS, 1, err);
    put_number(out, PDX_PISA_DOCS, out->options.documents, err);
    put_number(out, PDX_PISA_SIZES, out->options.documents, err);
}

static void put_term(pdx_export *out, pdx_bytes term, uint32_t df, uint64_t cf, pdx_error *err)
{
    (void)cf;
    put_line(out, PDX_PISA_TERMS, term, err);
    put_number(out, PDX_PISA_DOCS, df, err);
    put_number(out, PDX_PISA_FREQS, df, err);
}

static void put_postings(pdx_export *out, const uint32_t *docs, const uint32_t *freqs, size_t count,
                         pdx_error *err)
{
    pdx_output_write(out->files[PDX_PISA_DOCS], docs, count * sizeof *docs, err);
    pdx_output_write(out->files[PDX_PISA_FREQS], freqs, count * sizeof *freqs, err);
}

static void put_document(pdx_export *out, pdx_bytes id, uint32_t length, pdx_error *err)
{
    put_line(out, PDX_PISA_DOCUMENTS, id, err);
    put_number(out, PDX_PISA_SIZES, length, err);
}

const pdx_exporter pdx_pisa_exporter = {open_pisa, put_term, put_postings, NULL, put_document};
