/* Passes every call on to the source, and checks and copies the docids on their way back. */
#include "index/writer/docid_tap.h"

static bool next_term(pdx_postings *postings, pdx_bytes *term, pdx_error *err)
{
    pdx_docid_tap *tap = (pdx_docid_tap *)postings;
    if (!tap->source->next_term(tap->source, term, err))
        return false;
    tap->term = *term;
    return true;
}

/* Whether the docids increase strictly, from `least` on and below `documents`. */
static bool increase(const uint32_t *docs, size_t count, uint32_t least, uint64_t documents)
{
    unsigned wrong = docs[0] < least || docs[count - 1] >= documents;
    for (size_t i = 1; i < count; i++)
        wrong |= docs[i] <= docs[i - 1];
    return !wrong;
}

static bool read_postings(pdx_postings *postings, uint32_t *docs, uint32_t *freqs, size_t capacity,
                          size_t *count, pdx_error *err)
{
    pdx_docid_tap *tap = (pdx_docid_tap *)postings;
    if (!tap->source->read(tap->source, docs, freqs, capacity, count, err))
        return false;
    uint32_t least = tap->least;
    tap->least = *count > 0 ? docs[*count - 1] + 1 : 0;
    if (*count == 0)
        return least == 0 || pdx_list_writer_end_list(tap->lists, err);
    if (!increase(docs, *count, least, tap->documents))
        return pdx_fail(err, PDX_ERR_INPUT, "%s: the documents of '%.*s' are out of order",
                        tap->origin, (int)tap->term.size, (const char *)tap->term.data);
    return pdx_list_writer_add(tap->lists, docs, *count, err);
}

static bool read_positions(pdx_postings *postings, uint32_t *positions, size_t count,
                           pdx_error *err)
{
    pdx_postings *source = ((pdx_docid_tap *)postings)->source;
    return source->read_positions(source, positions, count, err);
}

pdx_docid_tap pdx_docid_tap_of(pdx_postings *source, pdx_list_writer *lists, uint64_t documents,
                               const char *origin)
{
    return (pdx_docid_tap){
        {next_term, read_postings, read_positions}, source, lists, documents, .origin = origin};
}
