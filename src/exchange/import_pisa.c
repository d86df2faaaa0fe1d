/* Reads PISA's binary collection. Only its .docs file is required. */
#include "exchange/import_pisa.h"

#include <errno.h>
#include <unistd.h>

#include "base/ascii.h"
#include "base/memory.h"
#include "exchange/pisa.h"

typedef struct pisa {
    pdx_import import;
    char *paths[PDX_PISA_PARTS]; /* the path of each file, whether it exists or not */
    /* The two files that are read beside .docs. One that is missing has no layers. */
    pdx_input numbers; /* .freqs while lists are read, and then .sizes */
    pdx_input names;   /* .terms while lists are read, and then .documents */
    uint32_t left;     /* the postings of the current list that are still to be read */
} pisa;

static bool take_numbers(pdx_input *input, uint32_t *out, size_t count, pdx_error *err)
{
    pdx_window *in = pdx_input_top(input);
    if (!pdx_window_need(in, count * sizeof *out, err))
        return pdx_import_refuse(input, "the file is truncated", err);
    memcpy(out, in->at, count * sizeof *out);
    in->at += count * sizeof *out;
    return true;
}

/* Reads the length of a sequence and fails unless it is `expected`. A missing file passes. */
static bool expect_length(pdx_input *input, uint32_t expected, pdx_error *err)
{
    uint32_t length = expected;
    return (input->depth == 0 || take_numbers(input, &length, 1, err)) &&
           (length == expected ||
            pdx_import_refuse(input, "a length differs from that in the .docs file", err));
}

static bool expect_end(pdx_input *input, pdx_error *err)
{
    if (input->depth > 0 && pdx_window_skip_space(pdx_input_top(input), err) >= 0)
        return pdx_import_refuse(input, "the file has more entries than the .docs file", err);
    return !pdx_failed(err);
}

/* Puts the next line of .terms or .documents in `name`, or `number` if that file is missing. */
static bool take_name(pisa *self, uint64_t number, pdx_error *err)
{
    pdx_text *name = &self->import.name;
    if (self->names.depth == 0) {
        pdx_import_name_by_number(&self->import, number, err);
        return !pdx_failed(err);
    }
    pdx_window *in = pdx_input_top(&self->names);
    if (!pdx_window_need(in, 1, err))
        return pdx_import_refuse(&self->names, "the file has fewer entries than the .docs file",
                                 err);
    pdx_text_take_until(name, in, '\n', '\n', err);
    name->held.size -= pdx_ends_with(pdx_text_held(name), "\r");
    return !pdx_failed(err);
}

/* Opens an optional file. If it is missing, a notice says so and ends with `instead`. */
static bool open_part(pisa *self, pdx_input *input, pdx_pisa_part part, const char *instead,
                      pdx_error *err)
{
    const char *path = self->paths[part];
    pdx_input_pop(input, 0);
    if (access(path, F_OK) == 0 || errno != ENOENT)
        return pdx_input_open(input, path, err);
    pdx_notice(self->import.options.observer, "%s is missing, so %s", path, instead);
    return true;
}

static bool open_pisa(pdx_import *import, pdx_error *err)
{
    pisa *self = (pisa *)import;
    if (pdx_is_stdin(import->options.path))
        return pdx_fail(err, PDX_ERR_USAGE, "a PISA collection is several files, and not stdin");
    for (pdx_pisa_part part = 0; part < PDX_PISA_PARTS; part++)
        self->paths[part] = pdx_pisa_path(import->options.path, part, err);
    uint32_t first[2] = {0};
    if (pdx_failed(err) || !pdx_input_open(&import->input, self->paths[PDX_PISA_DOCS], err) ||
        !take_numbers(&import->input, first, 2, err))
        return false;
    if (first[0] != 1 || first[1] == 0)
        return pdx_import_refuse(&import->input, "it does not begin with a count of documents",
                                 err);
    if (!open_part(self, &self->numbers, PDX_PISA_FREQS, "there are no frequencies", err) ||
        !open_part(self, &self->names, PDX_PISA_TERMS, "terms are numbers from 0", err))
        return false;
    import->info.documents = first[1];
    import->info.index_options = self->numbers.depth > 0 ? PDX_INDEX_FREQS : PDX_INDEX_DOCS;
    return true;
}

static bool next_list(pdx_import *import, pdx_error *err)
{
    pisa *self = (pisa *)import;
    if (pdx_window_need(pdx_input_top(&import->input), 1, err))
        return take_numbers(&import->input, &self->left, 1, err) &&
               expect_length(&self->numbers, self->left, err) &&
               take_name(self, import->lists, err);
    if (expect_end(&self->numbers, err))
        expect_end(&self->names, err);
    return false;
}

static size_t read_list(pdx_import *import, uint32_t *docs, uint32_t *freqs, size_t capacity,
                        pdx_error *err)
{
    pisa *self = (pisa *)import;
    size_t count = PDX_MIN(capacity, self->left);
    self->left -= (uint32_t)count;
    bool ok = take_numbers(&import->input, docs, count, err) &&
              (self->numbers.depth == 0 || take_numbers(&self->numbers, freqs, count, err));
    return ok ? count : 0;
}

static bool begin_documents(pisa *self, pdx_error *err)
{
    return open_part(self, &self->numbers, PDX_PISA_SIZES, "documents have no lengths", err) &&
           open_part(self, &self->names, PDX_PISA_DOCUMENTS, "ids are numbers from 0", err) &&
           expect_length(&self->numbers, self->import.info.documents, err);
}

static bool next_document(pdx_import *import, uint32_t *length, pdx_error *err)
{
    pisa *self = (pisa *)import;
    if ((import->documents_read == 0 && !begin_documents(self, err)) ||
        (self->numbers.depth > 0 && !take_numbers(&self->numbers, length, 1, err)) ||
        !take_name(self, import->documents_read, err))
        return false;
    return import->documents_read + 1 < import->info.documents ||
           (expect_end(&self->numbers, err) && expect_end(&self->names, err));
}

static void close_pisa(pdx_import *import)
{
    pisa *self = (pisa *)import;
    pdx_input_free(&self->numbers);
    pdx_input_free(&self->names);
    for (size_t i = 0; i < PDX_PISA_PARTS; i++)
        pdx_free(self->paths[i]);
}

const pdx_importer pdx_pisa_importer = {sizeof(pisa), open_pisa,     next_list,
                                        read_list,    next_document, close_pisa};
