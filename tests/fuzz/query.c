/* Fuzzes the query language and the engine. Any text must get an answer, and the same one with and
 * without pruning and skipping. The first byte chooses the options, and the rest is the query. It
 * goes to a released index, and to one with fields and stored text. */
#include <ftw.h>
#include <string.h>

#include "fuzzing.h"
#include "pairdex.h"

static void require_snippet(const pairdex_match *match)
{
    pdx_bytes text = {(const uint8_t *)match->snippet.data, match->snippet.size};
    require_utf8(text, 0, 800);
    for (size_t i = 0; i < text.size; i++)
        require(text.data[i] >= ' ');
    for (size_t i = 0; i < match->highlight_count; i++) {
        const pairdex_range *range = &match->highlights[i];
        require(range->from < range->until && range->until <= text.size);
        require(i == 0 || range[-1].until < range->from);
    }
}

static bool hash_match(void *context, const pairdex_query *query, const pairdex_match *match)
{
    (void)query;
    *(uint64_t *)context = *(uint64_t *)context * 1000003 + match->document + 1;
    if (match->snippet.data != NULL)
        require_snippet(match);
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
    pairdex_query query = {.id = {"q", 1}, .text = text};
    pairdex_source source = {sizeof source, &query, give_once, NULL};
    pairdex_sink sink = {sizeof sink, &hash, .match = hash_match};
    if (!pairdex_search(index, &options, &source, &sink, NULL, &error) &&
        error.code != PAIRDEX_ERROR_LIMIT)
        abort();
    return hash;
}

static pairdex_index *open_index(const char *path)
{
    const pairdex_open_options opening = {sizeof opening, true};
    const pairdex_runtime runtime = {sizeof runtime, 32 << 20, .threads = 1};
    pairdex_index *index = pairdex_open(path, &opening, &runtime, NULL);
    require(index != NULL);
    return index;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status;
    (void)kind;
    (void)place;
    return remove(path);
}

/* Its files are gone once it is open. */
static pairdex_index *build_fielded(void)
{
    static const char records[] =
        "{\"id\":\"a\",\"t\":\"The red fox\",\"text\":[\"echo echo\",\"red, \\u001b[1mold fox\"]}\n"
        "{\"id\":\"q\",\"t\":\"Straße 河流\",\"text\":\"foxes of echo red\\u202e fox\"}\n"
        "{\"id\":\"c\",\"text\":\"w1 w2 w3 red w1\"}\n";
    const pairdex_build_options options = {.struct_size = sizeof options,
                                           .format = "jsonl",
                                           .positions = true,
                                           .stem = "english",
                                           .stop_words = "english",
                                           .store = true,
                                           .fields = "t,text"};
    char directory[] = "/tmp/pairdex-fuzz-XXXXXX", path[64];
    const char *input = file_of(pdx_string(records));
    require(mkdtemp(directory) != NULL);
    (void)snprintf(path, sizeof path, "%s/i", directory);
    require(pairdex_build(path, &input, 1, &options, NULL, NULL, NULL));
    pairdex_index *index = open_index(path);
    require(nftw(directory, remove_entry, 4, FTW_DEPTH | FTW_PHYS) == 0);
    return index;
}

static void compare(pairdex_index *index, pairdex_text text, pairdex_search_options options,
                    const char *other_way)
{
    uint64_t usual = answer(index, text, options);
    options.exhaustive = true;
    options.intersect = other_way;
    require(answer(index, text, options) == usual);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static pairdex_index *released, *fielded;
    if (released == NULL) {
        released = open_index(TEST_SOURCE_DIR "/compat/v1/repair");
        fielded = build_fielded();
    }
    if (size == 0)
        return 0;
    pairdex_text text = {(const char *)data + 1, size - 1};
    unsigned way = data[0] >> 1 & 7;
    pairdex_search_options options = {sizeof options,
                                      data[0] & 1 ? "or" : "and",
                                      way == 1,
                                      .top = data[0] >> 5,
                                      .io = "pread",
                                      .limit = way == 2 ? 2 : 0,
                                      .pretokenized = way == 3,
                                      .skip_own_id = way == 4};
    compare(released, text, options, data[0] & 16 ? "by" : "merge");
    options.snippets = true;
    compare(fielded, text, options, "merge");
    return 0;
}
