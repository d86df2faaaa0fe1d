/* The writer of documents from memory, against builds from the same documents as JSON lines. */
#include <dirent.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"
#include "pairdex.h"
#include "support/random.h"
#include "support/reading.h"

static pairdex_error error;
static pairdex_report report = {.struct_size = sizeof report};
static char notices[2048];

static void note(void *context, const char *message)
{
    (void)context;
    size_t size = strlen(notices);
    (void)snprintf(notices + size, sizeof notices - size, "%s\n", message);
}

static pairdex_runtime runtime = {sizeof runtime, .threads = 2, .notice = note};

#define OPTIONS(...) (&(pairdex_build_options){sizeof(pairdex_build_options), __VA_ARGS__})

static pairdex_text text_of(const char *text)
{
    return (pairdex_text){text, strlen(text)};
}

static pairdex_writer *open_writer(bool adding, const pairdex_build_options *options)
{
    pairdex_writer *writer = pairdex_writer_open(test_path("i"), adding, options, &runtime, &error);
    test_ok(writer != NULL, &error);
    return writer;
}

static bool add(pairdex_writer *writer, const char *id, const char *name, const char *text)
{
    pairdex_field field = {text_of(name), text_of(text)};
    return pairdex_writer_add(
        writer, &(pairdex_document){sizeof(pairdex_document), text_of(id), &field, 1, NULL, 0},
        &error);
}

static void commit(pairdex_writer *writer)
{
    test_ok(pairdex_writer_commit(writer, &report, &error), &error);
    pairdex_writer_close(writer);
}

static void expect_error(bool ok, pairdex_code code, const char *part)
{
    cr_assert(!ok && error.code == code, "%d: %s", error.code, error.message);
    test_expect_part(error.message, part);
}

static void expect_same_files(const char *first, const char *second)
{
    size_t files = 0;
    DIR *dir = opendir(test_path(first));
    cr_assert_not_null(dir);
    for (const struct dirent *entry; (entry = readdir(dir)) != NULL;) {
        if (entry->d_name[0] == '.')
            continue;
        size_t sizes[2];
        char *one = test_read(test_path(test_format("%s/%s", first, entry->d_name)), &sizes[0]);
        char *other = test_read(test_path(test_format("%s/%s", second, entry->d_name)), &sizes[1]);
        cr_assert(sizes[0] == sizes[1] && memcmp(one, other, sizes[0]) == 0, "%s", entry->d_name);
        free(one);
        free(other);
        files++;
    }
    (void)closedir(dir);
    cr_assert_geq(files, 2);
}

/* Gives a random document to the writer, and to a file as JSON. */
static void add_to_both(pairdex_writer *writer, FILE *json, test_random *random, uint32_t number)
{
    static const char *const names[] = {"title", "text", "body", "url", "other"};
    static const char *const texts[] = {"", "solar panel", " wind ", "caf\xC3\xA9 solar", "a b c"};
    pairdex_field fields[4] = {{text_of("text"), text_of("all")}};
    pairdex_weighted_term vector[] = {{text_of("x"), number % 7 / 4.0}, {text_of("y"), 1}};
    pairdex_document document = {sizeof document, text_of(test_format("d%u", number)),
                                 fields,          1 + test_random_below(random, 4),
                                 vector,          2};
    for (size_t i = 1; i < document.field_count; i++)
        fields[i] = (pairdex_field){text_of(names[test_random_below(random, 5)]),
                                    text_of(texts[test_random_below(random, 5)])};
    if (number == 100) /* more than the channel, a window and a batch hold */
        fields[0].text = text_of(test_times("many words ", 70000));
    (void)fprintf(json, "{\"id\":\"d%u\"", number);
    for (size_t i = 0; i < document.field_count; i++)
        (void)fprintf(json, ",\"%s\":\"%s\"", fields[i].name.data, fields[i].text.data);
    (void)fprintf(json, ",\"vector\":{\"x\":%g,\"y\":1}}\n", vector[0].weight);
    test_ok(pairdex_writer_add(writer, &document, &error), &error);
}

static void write_both(bool adding, const pairdex_build_options *options, uint32_t from,
                       uint32_t until)
{
    test_random random = {from};
    const char *input = test_format("%s", test_path("c.jsonl"));
    FILE *json = fopen(input, "w");
    pairdex_writer *writer = open_writer(adding, options);
    for (uint32_t number = from; number < until; number++)
        add_to_both(writer, json, &random, number);
    cr_assert_eq(fclose(json), 0);
    commit(writer);
    cr_assert(report.added == until - from && report.replaced == (adding ? 10 : 0));
    test_ok((adding ? pairdex_add : pairdex_build)(test_path("j"), &input, 1, options, NULL, NULL,
                                                   &error),
            &error);
    expect_same_files("i", "j");
}

Test(writer, gives_the_bytes_that_json_lines_give)
{
    const pairdex_build_options *const kinds[] = {
        OPTIONS(.replace = true, .positions = true, .text_fields = "other,text"),
        OPTIONS(.replace = true, .positions = true, .store = true),
        OPTIONS(.replace = true, .freqs = true, .fields = "title,text", .store_fields = "url"),
        OPTIONS(.replace = true, .impacts = true)};
    for (size_t i = 0; i < PDX_COUNT_OF(kinds); i++) {
        write_both(false, kinds[i], 0, 300);
        write_both(true, kinds[i], 290, 320);
    }
}

Test(writer, opening_fails_at_once)
{
    pairdex_writer *writer = open_writer(false, NULL);
    const char *path = test_format("%s", test_path("i"));
    expect_error(pairdex_writer_open(path, false, NULL, NULL, &error), PAIRDEX_ERROR_BUSY, path);
    test_ok(add(writer, "a", "", "x"), &error);
    commit(writer);
    cr_assert_null(pairdex_writer_open(path, false, NULL, NULL, &error));
    test_expect_part(error.message, "already an index");
    expect_error(pairdex_writer_open(path, true, OPTIONS(.format = "tsv"), NULL, &error),
                 PAIRDEX_ERROR_USAGE, "--format is for files");
    expect_error(pairdex_writer_open(path, false,
                                     OPTIONS(.replace = true, .fields = "a", .text_fields = "b"),
                                     NULL, &error),
                 PAIRDEX_ERROR_USAGE, "to --fields");
    cr_assert_eq(pdx_memory_live_blocks(), 0);
}

Test(writer, commits_all_or_nothing)
{
    pairdex_writer *writer = open_writer(false, NULL);
    expect_error(pairdex_writer_commit(writer, NULL, &error), PAIRDEX_ERROR_INPUT, "no document");
    pairdex_writer_close(writer);
    cr_assert_neq(access(test_path("i"), F_OK), 0);
    writer = open_writer(false, NULL);
    test_ok(add(writer, "a", "text", "x") && pairdex_writer_commit(writer, NULL, &error), &error);
    expect_error(add(writer, "b", "text", "x"), PAIRDEX_ERROR_USAGE, "has committed");
    pairdex_writer_close(writer);
    writer = open_writer(true, NULL);
    test_ok(add(writer, "b", "text", test_times("y ", 400000)), &error);
    pairdex_writer_close(writer);
    writer = open_writer(true, NULL);
    test_ok(add(writer, "b", "text", "y"), &error);
    expect_error(add(writer, " ", "text", "z"), PAIRDEX_ERROR_INPUT, "document 2: the id is empty");
    expect_error(pairdex_writer_commit(writer, NULL, &error), PAIRDEX_ERROR_INPUT, "document 2");
    pairdex_writer_close(writer);
    writer = open_writer(true, NULL);
    expect_error(add(writer, test_times("i", 65537), "text", "z"), PAIRDEX_ERROR_LIMIT, "64 KiB");
    pairdex_writer_close(writer);
    commit(open_writer(true, NULL));
    cr_assert(report.documents == 1 && report.added == 0 && report.terms == 1);
    cr_assert_eq(pdx_memory_live_blocks(), 0);
}

Test(writer, a_document_without_text_is_named)
{
    pairdex_writer *writer = open_writer(false, NULL);
    test_ok(add(writer, "a", "text", "x") && add(writer, "b", "story", "y"), &error);
    commit(writer);
    cr_assert(report.documents == 1 && report.malformed_records == 1);
    test_expect_part(notices, "document 2 ('b'): it has no field of text");
    writer = open_writer(true, OPTIONS(.strict = true));
    bool ok = add(writer, "c", "story", "y");
    for (int i = 0; ok && i < 10000000; i++)
        ok = add(writer, "d", "text", "z");
    expect_error(ok, PAIRDEX_ERROR_INPUT, "document 1 ('c'): it has no field of text");
    pairdex_writer_close(writer);
}

static pthread_t caller;

/* The writer's threads dawdle, so that the caller has to wait. */
static bool stop_on_callers_thread(void *context, const char *phase, uint64_t done, uint64_t total)
{
    (void)done;
    (void)total;
    if (!*(_Atomic bool *)context)
        return true;
    if (pthread_equal(pthread_self(), caller))
        return phase == NULL;
    (void)usleep(60000);
    return true;
}

Test(writer, the_callers_thread_can_cancel_a_commit)
{
    _Atomic bool committing = false;
    caller = pthread_self();
    runtime.context = (void *)&committing;
    runtime.progress = stop_on_callers_thread;
    pairdex_writer *writer = open_writer(false, OPTIONS(.store = true));
    test_ok(add(writer, "a", "text", "x"), &error);
    committing = true;
    expect_error(pairdex_writer_commit(writer, NULL, &error), PAIRDEX_ERROR_CANCELLED,
                 "interrupted");
    pairdex_writer_close(writer);
    cr_assert_neq(access(test_path("i"), F_OK), 0);
}
