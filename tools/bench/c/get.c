/* Gets documents by their ids over and over, through the public library. It prints the best pass's
 * seconds as JSON, with the size of the texts, the sum of their bytes, and the blocks needed.
 *
 * usage: get INDEX IDS SECONDS
 *
 * Blocks come through the page cache, as Lucene's do. */
#include "common.h"

#include <inttypes.h>
#include <pairdex.h>
#include <stdio.h>
#include <stdlib.h>

enum { MEMORY_BYTES = 256 << 20 };

typedef struct {
    uint64_t size, sum, text_blocks, most_name_blocks;
} totals;

static bool take_part(void *context, pairdex_text id, const pairdex_field_part *part)
{
    (void)id;
    totals *pass = context;
    const unsigned char *text = (const void *)part->text.data;
    uint32_t sum = 0;
    for (size_t i = 0; i < part->text.size; i++)
        sum += text[i];
    pass->size += part->text.size;
    pass->sum += sum;
    return true;
}

static bool take_result(void *context, pairdex_text id, const pairdex_result *result)
{
    (void)id;
    totals *pass = context;
    pass->text_blocks += result->text_blocks;
    if (result->name_blocks > pass->most_name_blocks)
        pass->most_name_blocks = result->name_blocks;
    return true;
}

int main(int argc, char **argv)
{
    if (argc != 4)
        die("usage", "get INDEX IDS SECONDS");
    span rest = map_file(argv[2]);
    pairdex_text *ids = allocate(rest.size, sizeof *ids);
    size_t count = 0;
    while (rest.size > 0) {
        span id = take_until(&rest, '\n');
        ids[count++] = (pairdex_text){id.bytes, id.size};
    }
    totals pass = {0};
    pairdex_runtime runtime = {
        .struct_size = sizeof runtime, .memory_bytes = MEMORY_BYTES, .threads = 1};
    pairdex_open_options opening = {.struct_size = sizeof opening, .buffered = true};
    pairdex_document_sink sink = {
        .struct_size = sizeof sink, .context = &pass, .part = take_part, .done = take_result};
    pairdex_error error;
    pairdex_index *index = pairdex_open(argv[1], &opening, &runtime, &error);
    double best = 1e9, end = now_seconds() + strtod(argv[3], NULL);
    while (now_seconds() < end) {
        double start = now_seconds();
        pass = (totals){0};
        if (!index || !pairdex_get(index, ids, count, NULL, &sink, &error))
            die(argv[1], error.message);
        double seconds = now_seconds() - start;
        best = seconds < best ? seconds : best;
    }
    pairdex_close(index);
    printf("{\"seconds\": %.9f, \"size\": %" PRIu64 ", \"sum\": %" PRIu64
           ", \"text_blocks\": %" PRIu64 ", \"most_name_blocks\": %" PRIu64 "}\n",
           best, pass.size, pass.sum, pass.text_blocks, pass.most_name_blocks);
    return 0;
}
