/* Keeps a set of stop words in byte order, and fills it from a file. */
#include "analysis/filters/stop.h"

#include <sys/stat.h>

#include "analysis/filters/accents.h"
#include "base/ascii.h"
#include "base/assert.h"
#include "base/bytes.h"
#include "base/memory.h"
#include "input/queries/query_file.h"

/* The memory for reading the file, which may be compressed. */
#define DECOMPRESSOR_BYTES (11 * PDX_MIB)

size_t pdx_stop_count(const pdx_stop_set *set)
{
    return set->offsets.size / sizeof(uint32_t);
}

pdx_bytes pdx_stop_word(const pdx_stop_set *set, size_t rank)
{
    PDX_ASSERT(rank < pdx_stop_count(set));
    const uint8_t *at = set->tokens.data + pdx_load32(set->offsets.data + rank * sizeof(uint32_t));
    return (pdx_bytes){at + 1, *at};
}

/* Sets *rank to where the token is in the set, or to where it belongs. */
static bool find(const pdx_stop_set *set, pdx_bytes token, size_t *rank)
{
    size_t low = 0;
    for (size_t high = pdx_stop_count(set); low < high;) {
        *rank = (low + high) / 2;
        int order = pdx_term_order(pdx_stop_word(set, *rank), token);
        if (order == 0)
            return true;
        if (order < 0)
            low = *rank + 1;
        else
            high = *rank;
    }
    *rank = low;
    return false;
}

bool pdx_stop_has(const pdx_stop_set *set, pdx_bytes token)
{
    size_t rank = 0;
    return find(set, token, &rank);
}

bool pdx_stop_fits(const pdx_stop_set *set, pdx_bytes token)
{
    size_t count = pdx_stop_count(set);
    return count < PDX_MAX_STOP_WORDS &&
           set->tokens.size - count + token.size <= PDX_MAX_STOP_BYTES;
}

bool pdx_stop_add(pdx_stop_set *set, pdx_bytes token, pdx_error *err)
{
    PDX_ASSERT(pdx_stop_fits(set, token) && !pdx_stop_has(set, token));
    if (!pdx_buffer_reserve(&set->offsets, sizeof(uint32_t), err) ||
        !pdx_buffer_reserve(&set->tokens, 1 + token.size, err))
        return false;
    size_t rank = 0;
    find(set, token, &rank);
    uint8_t *offset = set->offsets.data + rank * sizeof(uint32_t);
    memmove(offset + sizeof(uint32_t), offset, set->offsets.size - rank * sizeof(uint32_t));
    pdx_store32(offset, (uint32_t)set->tokens.size);
    set->offsets.size += sizeof(uint32_t);
    set->tokens.data[set->tokens.size++] = (uint8_t)token.size;
    return pdx_buffer_append(&set->tokens, token.data, token.size, err);
}

bool pdx_stop_add_english(pdx_stop_set *set, pdx_error *err)
{
    pdx_bytes words =
        pdx_string("a an and are as at be but by for if in into is it no not of on or "
                   "such that the their then there these they this to was will with");
    bool ok = true;
    while (ok && words.size > 0)
        ok = pdx_stop_add(set, pdx_cut(&words, ' '), err);
    return ok;
}

static pdx_bytes without_comment(pdx_bytes line)
{
    size_t size = 0;
    while (size < line.size && line.data[size] != '#' && line.data[size] != '|')
        size++;
    return (pdx_bytes){line.data, size};
}

static bool add_line(pdx_stop_set *set, const pdx_analyzer_kind *kind, bool fold_accents,
                     const char *path, pdx_bytes line, pdx_error *err)
{
    pdx_scanner scanner;
    pdx_scanner_reset(&scanner, kind);
    pdx_scanner_feed(&scanner, without_comment(line), false);
    for (pdx_token token; pdx_scanner_next(&scanner, &token);) {
        uint8_t room[PDX_MAX_TERM_BYTES];
        if (fold_accents)
            token.term = pdx_fold_accents(token.term, room);
        if (token.part || pdx_stop_has(set, token.term))
            continue;
        if (!pdx_stop_fits(set, token.term))
            return pdx_fail(err, PDX_ERR_LIMIT,
                            "%s: too many stop words (the limit is %d words and %d bytes)", path,
                            PDX_MAX_STOP_WORDS, PDX_MAX_STOP_BYTES);
        if (!pdx_stop_add(set, token.term, err))
            return false;
    }
    return true;
}

static bool names_english(const char *path)
{
    struct stat status;
    return strcmp(path, "english") == 0 && (stat(path, &status) != 0 || S_ISDIR(status.st_mode));
}

bool pdx_stop_load(pdx_stop_set *set, const pdx_analyzer_kind *kind, bool fold_accents,
                   const char *path, const pdx_observer *observer, pdx_error *err)
{
    if (names_english(path))
        return pdx_stop_add_english(set, err);
    pdx_id_file *file = pdx_id_file_open(path, NULL, DECOMPRESSOR_BYTES, observer, err);
    if (file == NULL)
        return false;
    pdx_bytes line = {0};
    bool ok = pdx_id_file_next(file, &line, err);
    while (ok && line.data != NULL)
        ok = add_line(set, kind, fold_accents, path, line, err) &&
             pdx_id_file_next(file, &line, err);
    pdx_id_file_close(file);
    if (ok && pdx_stop_count(set) == 0)
        pdx_notice(observer, "%s: holds no stop words", path);
    return ok;
}

void pdx_stop_free(pdx_stop_set *set)
{
    pdx_buffer_free(&set->tokens);
    pdx_buffer_free(&set->offsets);
}
