/* Fuzzes the query language and the engine. Any text must get an answer, and the same one with and
 * without pruning and skipping. The first byte chooses the options, and the rest is the query. */
#include <stdlib.h>
#include <string.h>

#include "pairdex.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size_bytes);

static bool hash_match(void *context, const pairdex_query *query, const pairdex_match *match)
{
    (void)query;
    *(uint64_t *)context = *(uint64_t *)context * 1000003 + match->document + 1;
    return true;
}

static bool give_once(void *context, pairdex_query *query, pairdex_error *error)
{
    (void)error;
    *query = *(pairdex_query *)context;
    *(pairdex_query *)context = (pairdex_query){0};
    return true;
}

static uint64_t answer(pairdex_index *index, pairdex_text text, pairdex_search_options options)
{
    uint64_t hash = 0;
    pairdex_error error;
    pairdex_query query = {{"q", 1}, text, false};
    pairdex_source source = {sizeof source, &query, give_once, NULL};
    pairdex_sink sink = {sizeof sink, &hash, .match = hash_match};
    if (!pairdex_search(index, &options, &source, &sink, NULL, &error) &&
        error.code != PAIRDEX_ERROR_LIMIT)
        abort();
    return hash;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size_bytes)
{
    static pairdex_index *index;
    const pairdex_open_options opening = {sizeof opening, true};
    const pairdex_runtime runtime = {sizeof runtime, 32 << 20, .threads = 1};
    if (index == NULL)
        index = pairdex_open(TEST_SOURCE_DIR "/compat/v1/repair", &opening, &runtime, NULL);
    if (index == NULL)
        abort();
    if (size_bytes == 0)
        return 0;
    pairdex_text text = {(const char *)data + 1, size_bytes - 1};
    pairdex_search_options options = {sizeof options, data[0] & 1 ? "or" : "and",
                                      (data[0] & 14) == 2, .top = data[0] >> 5, .io = "pread"};
    uint64_t usual = answer(index, text, options);
    options.exhaustive = true;
    options.intersect = data[0] & 16 ? "by" : "merge";
    if (answer(index, text, options) != usual)
        abort();
    return 0;
}
