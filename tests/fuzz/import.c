/* Fuzzes the importers: whatever they accept must keep the promises of exchange/exchange.h. An even
 * first byte chooses CIFF. For PISA, the next five give the sizes of its files, in units
 * of four bytes. */
#include <fcntl.h>

#include "exchange/exchange.h"
#include "exchange/pisa.h"
#include "fuzzing.h"

enum { MOST_DOCUMENTS = 1000 };

static size_t shorten(const uint8_t *term, size_t size_bytes, uint8_t *out)
{
    require(size_bytes > PDX_MAX_TERM_BYTES);
    memcpy(out, term, PDX_MAX_TERM_BYTES);
    return PDX_MAX_TERM_BYTES;
}

static void check_lists(pdx_postings *lists, uint32_t documents, pdx_error *err)
{
    for (pdx_bytes term; lists->next_term(lists, &term, err) && term.data != NULL;) {
        require(term.size > 0 && term.size <= PDX_MAX_TERM_BYTES);
        int64_t last = -1;
        uint32_t doc = 0;
        uint32_t freq = 0;
        for (size_t count = 0; lists->read(lists, &doc, &freq, 1, &count, err) && count > 0;
             last = doc)
            require(doc > last && doc < documents && freq > 0);
        require(last >= 0);
    }
}

static void check_import(const char *path, pdx_input_format format)
{
    pdx_error err = {0};
    pdx_import *import = pdx_import_open(
        &(pdx_import_options){path, format, shorten, .memory_bytes = 11 * PDX_MIB}, &err);
    if (import == NULL)
        return;
    uint32_t documents = pdx_import_describe(import).documents;
    check_lists(pdx_import_postings(import), documents, &err);
    for (uint32_t i = 0; i < PDX_MIN(documents, MOST_DOCUMENTS) && !pdx_failed(&err); i++) {
        pdx_bytes id;
        uint32_t length = 0;
        if (pdx_import_document(import, &id, &length, &err))
            require_utf8(id, 1, PDX_MAX_ID_BYTES);
    }
    pdx_import_close(import);
}

/* Cuts `rest` into the five files of a PISA collection and imports them. A size of 0 leaves a file
 * out. */
static void check_pisa(const uint8_t *sizes, pdx_bytes rest)
{
    char directory[] = P_tmpdir "/pairdex-fuzz-XXXXXX";
    char base[sizeof directory + 2];
    char *paths[PDX_PISA_PARTS];
    pdx_error err = {0};
    require(mkdtemp(directory) != NULL);
    /* The importer must not see the random name, or equal inputs would take different branches. */
    int fd = open(directory, O_PATH);
    require(fd >= 0);
    (void)snprintf(base, sizeof base, "/dev/fd/%d/p", fd);
    for (pdx_pisa_part part = 0; part < PDX_PISA_PARTS; part++) {
        size_t size = PDX_MIN(4 * (size_t)sizes[part], rest.size);
        paths[part] = pdx_pisa_path(base, part, &err);
        FILE *file = size > 0 ? fopen(paths[part], "wb") : NULL;
        require(size == 0 ||
                (file != NULL && fwrite(rest.data, size, 1, file) == 1 && fclose(file) == 0));
        rest = pdx_after(rest, size);
    }
    check_import(base, PDX_FORMAT_PISA);
    for (size_t i = 0; i < PDX_PISA_PARTS; i++) {
        (void)unlink(paths[i]);
        pdx_free(paths[i]);
    }
    require(close(fd) == 0 && rmdir(directory) == 0);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    pdx_bytes input = {data, size};
    if (size > 0 && data[0] % 2 == 0)
        check_import(file_of(pdx_after(input, 1)), PDX_FORMAT_CIFF);
    else if (size > PDX_PISA_PARTS)
        check_pisa(data + 1, pdx_after(input, 1 + PDX_PISA_PARTS));
    require(pdx_memory_live_blocks() == 0);
    return 0;
}
