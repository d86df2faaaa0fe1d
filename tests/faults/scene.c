#include "scene.h"

#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "index/segment/manifest.h"
#include "support/random.h"

pdx_system scene_system;
pairdex_error scene_error;

static pairdex_build_options options = {sizeof options, .replace = true, .positions = true,
                                        .stem = "english", .block_bytes = 512};

static int skip_sync(int fd)
{
    (void)fd;
    return 0;
}

const char *scene_path(void)
{
    return test_path("home/i");
}

static const char *input_path(const char *name)
{
    char file[32];
    (void)snprintf(file, sizeof file, "%s.%s", name, options.store ? "jsonl" : "tsv");
    return test_path(file);
}

/* With stored text it is JSON, whose first word is the title and also its vector's only term. */
static void put_document(FILE *out, unsigned id, const char *text)
{
    int first = (int)strcspn(text, " ");
    if (options.store)
        (void)fprintf(out,
                      "{\"id\":\"d%u\",\"title\":\"%.*s\",\"text\":\"%s\",\"url\":\"u/%u\","
                      "\"vector\":{\"%.*s\":%u}}\n",
                      id, first, text, text + first, id, first, text, id % 9 + 1);
    else
        (void)fprintf(out, "d%u\t%s\n", id, text);
}

static const char *write_documents(const char *name, unsigned first, unsigned count, unsigned step)
{
    FILE *out = fopen(input_path(name), "w");
    for (unsigned i = first; i < first + count; i++) {
        char text[64];
        (void)snprintf(text, sizeof text, "all w%u %s x%u", i * i % 7,
                       i % 3 == 0 ? "red fox red" : "fox", i % 5);
        put_document(out, i * step % 1000, text);
    }
    cr_assert_eq(fclose(out), 0);
    return input_path(name);
}

/* Documents of 20 kinds in no order, with so many different ids. */
static void write_kinds(unsigned ids)
{
    test_random random = {1};
    FILE *out = fopen(input_path("kinds"), "w");
    for (unsigned i = 0; i < 300; i++) {
        char text[256], *at = text + sprintf(text, "all w%u red fox x%u", i % 7, i % 5);
        unsigned kind = test_random_below(&random, 20);
        for (unsigned word = 0; word < (options.store ? 20 : 12); word++)
            if (test_random_below(&random, 4) > 0)
                at += sprintf(at, " k%uw%u", kind, word);
        put_document(out, i % ids, text);
    }
    cr_assert_eq(fclose(out), 0);
}

static bool build_reordered(const char *path, const pairdex_runtime *runtime)
{
    const char *input = input_path("kinds");
    pairdex_build_options reordering = options;
    reordering.reorder = true;
    return pairdex_build(path, &input, 1, &reordering, runtime, NULL, &scene_error);
}

void scene_copy_file(const char *from, const char *to)
{
    size_t size_bytes = 0;
    char *data = test_read(from, &size_bytes);
    FILE *out = fopen(to, "w");
    cr_assert(out != NULL && fwrite(data, 1, size_bytes, out) == size_bytes && fclose(out) == 0);
    free(data);
}

void scene_set(void)
{
    pdx_sys.sync = skip_sync;
    scene_system = pdx_sys;
    const char *path = test_path("start"), *gone[] = {"d3", "d77"};
    const char *inputs[] = {write_documents("a", 0, 300, 1), write_documents("b", 300, 9, 1)};
    test_ok(pairdex_build(path, inputs, 1, &options, NULL, NULL, &scene_error) &&
                pairdex_add(path, inputs + 1, 1, NULL, NULL, NULL, &scene_error) &&
                pairdex_delete(path, gone, 2, NULL, NULL, NULL, &scene_error),
            &scene_error);
    /* These ids repeat each other and the index's, and are enough to start a merge. */
    write_documents("c", 1, 45, 25);
    write_kinds(300);
    test_write("ids", "d5\nd301\n", 8);
    scene_reset(SCENE_MERGE);
}

void scene_reset(scene_change change)
{
    glob_t files;
    test_remove(test_path("home"));
    cr_assert_eq(mkdir(test_path("home"), 0777), 0);
    if (change == SCENE_CREATE)
        return;
    cr_assert(mkdir(scene_path(), 0777) == 0 && glob(test_path("start/*"), 0, NULL, &files) == 0);
    for (size_t i = 0; i < files.gl_pathc; i++) {
        char name[64];
        (void)snprintf(name, sizeof name, "home/i%s", strrchr(files.gl_pathv[i], '/'));
        scene_copy_file(files.gl_pathv[i], test_path(name));
    }
    globfree(&files);
}

bool scene_apply(scene_change change)
{
    const pairdex_runtime runtime = {sizeof runtime, 32 << 20, .threads = 1};
    const char *input = input_path("c"), *path = scene_path();
    if (change == SCENE_ADD)
        return pairdex_add(path, &input, 1, NULL, &runtime, NULL, &scene_error);
    if (change == SCENE_DELETE)
        return pairdex_delete(path, NULL, 0, test_path("ids"), &runtime, NULL, &scene_error);
    if (change == SCENE_REORDER)
        return build_reordered(path, &runtime);
    if (change == SCENE_MERGE)
        return pairdex_merge(path, NULL, 0, NULL, &runtime, NULL, &scene_error);
    return pairdex_build(path, &input, 1, &options, &runtime, NULL, &scene_error);
}

typedef struct inquiry {
    scene_answers *answers;
    size_t asked;
} inquiry;

static bool next_query(void *context, pairdex_query *query, pairdex_error *error)
{
    static const char *const texts[] = {"all", "w1 OR x2 -red", "\"red fox\" w*", "w2 w4 x3"};
    (void)error;
    size_t number = ((inquiry *)context)->asked++;
    if (number < sizeof texts / sizeof *texts)
        *query =
            (pairdex_query){{&"abcd"[number], 1}, .text = {texts[number], strlen(texts[number])}};
    return true;
}

static bool hash_match(void *context, const pairdex_query *query, const pairdex_match *match)
{
    (void)query;
    uint64_t *hash = &((inquiry *)context)->answers->matches;
    if (match->snippet.size > 0)
        *hash += XXH3_64bits(match->snippet.data, match->snippet.size);
    *hash = XXH3_64bits_withSeed(match->id.data, match->id.size, *hash + pdx_load64(&match->score));
    return true;
}

static bool add_blocks(void *context, const pairdex_query *query, const pairdex_result *result)
{
    (void)query;
    ((inquiry *)context)->answers->blocks += result->blocks;
    return true;
}

static bool hash_part(void *context, pairdex_text id, const pairdex_field_part *part)
{
    (void)id;
    uint64_t *hash = &((scene_answers *)context)->matches;
    *hash = XXH3_64bits_withSeed(part->text.data, part->text.size, *hash + part->name.size);
    return true;
}

bool scene_get(pairdex_index *index, scene_answers *answers)
{
    static const pairdex_text ids[] = {{"d5", 2}, {"d25", 3}, {"d77", 3}, {"d298", 4}, {"d303", 4}};
    pairdex_document_sink sink = {sizeof sink, answers, .part = hash_part};
    return pairdex_get(index, ids, PDX_COUNT_OF(ids), NULL, &sink, &scene_error);
}

static void count_notice(void *context, const char *message)
{
    (void)message;
    ((scene_answers *)context)->notices++;
}

pairdex_index *scene_open(const char *path, bool direct, scene_answers *answers)
{
    pairdex_runtime runtime = {sizeof runtime, 32 << 20, 1, .context = answers,
                               .notice = count_notice};
    pairdex_open_options opening = {sizeof opening, !direct};
    return pairdex_open(path, &opening, &runtime, &scene_error);
}

bool scene_ask(const char *path, bool direct, scene_answers *answers)
{
    pairdex_index *index = scene_open(path, direct, answers);
    bool ok = index != NULL;
    *answers = (scene_answers){0};
    for (uint32_t top = 0; ok && top <= 5; top += 5) {
        inquiry state = {answers, 0};
        pairdex_search_options searching = {sizeof searching, .top = top,
                                            .io = direct ? "uring" : "pread", .cache_given = true,
                                            .snippets = top > 0 && options.fields != NULL};
        pairdex_source source = {sizeof source, &state, next_query, NULL};
        pairdex_sink sink = {sizeof sink, &state, hash_match, .done = add_blocks};
        ok = pairdex_search(index, &searching, &source, &sink, NULL, &scene_error);
    }
    ok = ok && (!options.store || scene_get(index, answers));
    pairdex_close(index);
    return ok;
}

static pdx_manifest manifest_at(const char *path)
{
    pdx_manifest manifest;
    pdx_error err = {0};
    test_ok(pdx_manifest_read(&manifest, path, &err), &err);
    return manifest;
}

void scene_set_reordered(void)
{
    const char *path = test_path("start"), *input = input_path("b"), *gone[] = {"d3", "d77"};
    write_kinds(299); /* a repeated id calls for a name order */
    test_ok(build_reordered(path, NULL) &&
                pairdex_add(path, &input, 1, NULL, NULL, NULL, &scene_error) &&
                pairdex_delete(path, gone, 2, NULL, NULL, NULL, &scene_error),
            &scene_error);
    pdx_manifest manifest = manifest_at(path);
    cr_assert_gt(manifest.segments->names.order.size_bytes, 0);
    pdx_manifest_free(&manifest);
    scene_reset(SCENE_MERGE);
}

void scene_set_stored(void)
{
    options.store = true;
    options.fields = "title,text";
    options.store_fields = "url";
    scene_set();
    scene_set_reordered();
}

void scene_set_impacts(void)
{
    options = (pairdex_build_options){sizeof options, .replace = true, .block_bytes = 512,
                                      .store = true, .impacts = true};
    scene_set();
}

static uint64_t examine(const char *path)
{
    scene_answers answers;
    test_ok(pairdex_verify(path, NULL, NULL, NULL, &scene_error) &&
                scene_ask(path, false, &answers),
            &scene_error);
    pdx_manifest manifest = manifest_at(path);
    answers.matches += manifest.segment_count;
    pdx_manifest_free(&manifest);
    return answers.matches;
}

/* Of the manifest and of the files that one can name. */
static uint64_t hash_files(const char *path)
{
    char pattern[512];
    glob_t files;
    uint64_t hash = 1;
    (void)snprintf(pattern, sizeof pattern, "%s/{manifest,*.seg,*.del}", path);
    cr_assert_eq(glob(pattern, GLOB_BRACE, NULL, &files), 0);
    for (size_t i = 0; i < files.gl_pathc; i++) {
        size_t size_bytes = 0;
        const char *name = strrchr(files.gl_pathv[i], '/');
        char *bytes = test_read(files.gl_pathv[i], &size_bytes);
        hash =
            XXH3_64bits_withSeed(bytes, size_bytes, XXH3_64bits_withSeed(name, strlen(name), hash));
        free(bytes);
    }
    globfree(&files);
    return hash;
}

/* The same bytes are examined once. */
uint64_t scene_state(const char *path)
{
    static struct {
        uint64_t hash, state;
    } known[251];
    if (access(path, F_OK) != 0)
        return 0;
    uint64_t hash = hash_files(path);
    size_t slot = hash % PDX_COUNT_OF(known);
    if (known[slot].hash != hash)
        known[slot].state = examine(path);
    known[slot].hash = hash;
    return known[slot].state;
}

static size_t count_files(const char *pattern)
{
    glob_t files;
    size_t count = glob(test_path(pattern), 0, NULL, &files) == 0 ? files.gl_pathc : 0;
    globfree(&files);
    return count;
}

void scene_expect_no_litter(void)
{
    bool exists = access(scene_path(), F_OK) == 0;
    cr_assert_eq(count_files("home/*"), exists);
    if (!exists)
        return;
    pdx_manifest manifest = manifest_at(scene_path());
    size_t expected = 1 + manifest.segment_count;
    for (size_t i = 0; i < manifest.segment_count; i++)
        expected += manifest.segments[i].deleted.documents > 0;
    pdx_manifest_free(&manifest);
    cr_assert_eq(count_files("home/i/*"), expected);
}
