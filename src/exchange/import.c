/* Detects other engines' indexes, and drives their importers. Nothing that an importer returns is
 * trusted: docids are checked here for order and range, so that the rest of a build can rely on
 * them. */
#include <inttypes.h>
#include <sys/stat.h>

#include "base/ascii.h"
#include "base/memory.h"
#include "exchange/exchange.h"
#include "exchange/import_ciff.h"
#include "exchange/import_pisa.h"
#include "input/ciff_signature.h"
#include "input/stream/decompress.h"
#include "input/stream/encodings/utf8.h"

/* What a decompressor may take while a file is only being recognised. */
#define DETECTION_BYTES (9 * PDX_MIB)
#define MOST_NAME_BYTES (256 * PDX_KIB)

static bool is_file(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

/* Judges a file by its first bytes. Damaged compression is not reported here: the file is then
 * taken for documents, and their reader reports it. */
static pdx_input_format format_by_content(const char *path, pdx_error *err)
{
    pdx_input input = {.memory_bytes = DETECTION_BYTES};
    pdx_input_format format = PDX_FORMAT_AUTO;
    pdx_error fault = {0};
    if (pdx_input_open(&input, path, &fault) && pdx_decompress(&input, &fault) &&
        pdx_window_need(pdx_input_top(&input), 8, &fault)) {
        pdx_bytes head = pdx_window_bytes(pdx_input_top(&input));
        if (pdx_is_ciff(head))
            format = PDX_FORMAT_CIFF;
        else if (pdx_ends_with(pdx_string(path), ".docs") && pdx_load32(head.data) == 1)
            format = PDX_FORMAT_PISA;
    }
    if (input.depth == 0 || fault.code == PDX_ERR_IO)
        pdx_error_adopt(err, &fault);
    pdx_input_free(&input);
    return format;
}

bool pdx_exchange_detect(const char *path, pdx_input_format *format, pdx_error *err)
{
    struct stat status;
    *format = PDX_FORMAT_AUTO;
    if (pdx_is_stdin(path))
        return true;
    if (stat(path, &status) != 0) {
        char *docs = pdx_format(err, "%s.docs", path);
        *format = docs != NULL && is_file(docs) ? PDX_FORMAT_PISA : PDX_FORMAT_AUTO;
        pdx_free(docs);
    } else if (S_ISREG(status.st_mode)) {
        bool named = pdx_ends_with(pdx_uncompressed_name(pdx_string(path)), ".ciff");
        *format = named ? PDX_FORMAT_CIFF : format_by_content(path, err);
    }
    return !pdx_failed(err);
}

static void tell_once(const pdx_import *import, bool *told, const char *message)
{
    if (!*told)
        pdx_notice(import->options.observer, "%s, list %" PRIu64 ": %s", import->input.name,
                   import->lists, message);
    *told = true;
}

/* Checks the postings that the importer has just given, and sets `count` to those that stay. */
static bool check_chunk(pdx_import *import, size_t count, pdx_error *err)
{
    bool impacts = import->options.impacts;
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        if (import->docs[i] >= import->info.documents || import->docs[i] < import->least_doc)
            return pdx_fail(err, PDX_ERR_INPUT, "%s, list %" PRIu64 ": document %" PRIu32 " is %s",
                            import->input.name, import->lists, import->docs[i],
                            import->docs[i] < import->least_doc ? "repeated or out of order"
                                                                : "beyond the last one");
        import->least_doc = (uint64_t)import->docs[i] + 1;
        if (import->freqs[i] == 0 && import->info.index_options != PDX_INDEX_DOCS)
            tell_once(import, &import->told_zero,
                      impacts ? "weights of 0 are left out" : "frequencies of 0 are read as 1");
        if (import->freqs[i] == 0 && impacts)
            continue;
        import->docs[kept] = import->docs[i];
        import->freqs[kept++] = PDX_MAX(import->freqs[i], 1U);
    }
    import->count = kept;
    return true;
}

/* Reads and checks the next postings of the list. Returns false at its end, and on failure. */
static bool refill(pdx_import *import, pdx_error *err)
{
    for (import->next = import->count = 0; import->count == 0;) {
        size_t count =
            import->importer->read(import, import->docs, import->freqs, PDX_IMPORT_CHUNK, err);
        if (count == 0 || pdx_failed(err) || !check_chunk(import, count, err))
            return false;
    }
    return true;
}

static bool next_term(pdx_postings *postings, pdx_bytes *term, pdx_error *err)
{
    pdx_import *import = (pdx_import *)postings;
    *term = (pdx_bytes){NULL, 0};
    while (term->data == NULL && !pdx_failed(err)) {
        pdx_text_clear(&import->name);
        if (!import->importer->next_list(import, err))
            break;
        import->lists++;
        import->least_doc = 0;
        if (import->name.too_long)
            return pdx_fail(err, PDX_ERR_LIMIT,
                            "%s, list %" PRIu64 ": the term is longer than the limit of 256 KiB",
                            import->input.name, import->lists);
        while (pdx_text_is_empty(&import->name) && refill(import, err))
            tell_once(import, &import->told_empty, "lists with an empty term are left out");
        if (!pdx_text_is_empty(&import->name) && refill(import, err))
            *term = pdx_text_held(&import->name);
    }
    if (term->size > PDX_MAX_TERM_BYTES)
        *term = (pdx_bytes){import->short_term,
                            import->options.shorten(term->data, term->size, import->short_term)};
    return !pdx_failed(err);
}

static bool read_postings(pdx_postings *postings, uint32_t *docs, uint32_t *freqs, size_t capacity,
                          size_t *count, pdx_error *err)
{
    pdx_import *import = (pdx_import *)postings;
    if (import->next == import->count)
        refill(import, err);
    *count = PDX_MIN(capacity, import->count - import->next);
    memcpy(docs, import->docs + import->next, *count * sizeof *docs);
    if (freqs != NULL)
        memcpy(freqs, import->freqs + import->next, *count * sizeof *freqs);
    import->next += *count;
    return !pdx_failed(err);
}

pdx_import *pdx_import_open(const pdx_import_options *options, pdx_error *err)
{
    PDX_ASSERT(options->format == PDX_FORMAT_CIFF || options->format == PDX_FORMAT_PISA);
    const pdx_importer *importer =
        options->format == PDX_FORMAT_CIFF ? &pdx_ciff_importer : &pdx_pisa_importer;
    pdx_import *import = pdx_alloc(importer->size_bytes, err);
    if (import == NULL)
        return NULL;
    import->postings = (pdx_postings){next_term, read_postings, NULL};
    import->importer = importer;
    import->options = *options;
    import->name.most_bytes = MOST_NAME_BYTES;
    if (importer->open(import, err) && !pdx_failed(err))
        return import;
    pdx_import_close(import);
    return NULL;
}

void pdx_import_close(pdx_import *import)
{
    if (import == NULL)
        return;
    pdx_input_free(&import->input);
    if (import->importer->close != NULL)
        import->importer->close(import);
    pdx_buffer_free(&import->name.held);
    pdx_buffer_free(&import->valid_id);
    pdx_free(import);
}

pdx_import_info pdx_import_describe(const pdx_import *import)
{
    pdx_import_info info = import->info;
    info.done_bytes = pdx_window_offset(&import->input.layers[0]);
    info.total_bytes = pdx_input_file(&import->input)->size_bytes;
    return info;
}

pdx_postings *pdx_import_postings(pdx_import *import)
{
    return &import->postings;
}

bool pdx_import_document(pdx_import *import, pdx_bytes *id, uint32_t *length, pdx_error *err)
{
    PDX_ASSERT(import->documents_read < import->info.documents);
    bool repaired = false;
    *length = 0;
    pdx_text_clear(&import->name);
    if (!import->importer->next_document(import, length, err))
        return false;
    if (pdx_text_is_empty(&import->name))
        pdx_import_name_by_number(import, import->documents_read, err);
    *id = pdx_text_held(&import->name);
    if (!pdx_utf8_repair(id, &import->valid_id, &repaired, err))
        return false;
    if (id->size > PDX_MAX_ID_BYTES)
        return pdx_fail(err, PDX_ERR_LIMIT,
                        "%s: the id of document %" PRIu32 " is longer than the limit of 64 KiB",
                        import->input.name, import->documents_read);
    import->documents_read++;
    return !pdx_failed(err);
}
