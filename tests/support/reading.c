/* Runs the readers of documents and queries, and writes down what they give as one string. */
#include "support/reading.h"

#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"
#include "input/stream/encodings/utf8.h"
#include "input/vector_entry.h"

typedef struct transcript {
    FILE *stream;
    char *text;
    size_t size;
    bool in_text, after_space;
} transcript;

static transcript records, values, notices;
static bool shows_gaps;

void test_show_gaps(void)
{
    shows_gaps = true;
}

static void restart(transcript *log)
{
    free(log->text);
    *log = (transcript){0};
    log->stream = open_memstream(&log->text, &log->size);
}

static void put_name(transcript *log, pdx_bytes name)
{
    if (pdx_starts_with(name, test_dir()) && name.size > strlen(test_dir()))
        name = pdx_after(name, strlen(test_dir()) + 1);
    (void)fwrite(name.data, 1, name.size, log->stream);
}

static void put_text(pdx_bytes text)
{
    cr_assert_eq(pdx_utf8_valid_bytes(text), text.size);
    for (size_t i = 0; i < text.size; i++) {
        bool gap = text.data[i] == PDX_VALUE_SEPARATOR;
        bool space = pdx_is_space(text.data[i]) || gap;
        if (gap && shows_gaps)
            (void)fputs(" /", records.stream);
        if (!space && records.after_space && records.in_text)
            (void)putc_unlocked(' ', records.stream);
        if (!space)
            (void)putc_unlocked(text.data[i], records.stream);
        records.in_text |= !space;
        records.after_space = space;
    }
}

static void put_span(const pdx_field_span *span)
{
    if (!span->joined) {
        (void)fprintf(values.stream, "%s%.*s", values.in_text ? "]" : "", (int)span->name.size,
                      (const char *)span->name.data);
        if (span->field != 0 && span->field != PDX_SPAN_VECTOR)
            (void)fprintf(values.stream, span->field == PDX_SPAN_STORED ? "*" : "%u", span->field);
        (void)fputs("=[", values.stream);
    }
    values.in_text = true;
    if (span->field != PDX_SPAN_VECTOR)
        (void)fwrite(span->text.data, 1, span->text.size, values.stream);
    for (pdx_bytes rest = span->text; span->field == PDX_SPAN_VECTOR && rest.size > 0;) {
        pdx_vector_entry entry = pdx_vector_entry_take(&rest);
        (void)fprintf(values.stream, "%.*s:%u ", (int)entry.term.size,
                      (const char *)entry.term.data, entry.weight);
    }
}

/* It also checks that the spans lie in order in the text, and that both sides of a cut show it. */
static void put_spans(pdx_piece piece, bool first)
{
    static bool is_cut;
    is_cut &= !first;
    if (first) {
        put_name(&values, piece.id);
        (void)fputc('|', values.stream);
        values.in_text = false;
    }
    const uint8_t *end = piece.text.data;
    bool sound = true;
    for (uint32_t i = 0; i < piece.span_count; i++) {
        const pdx_field_span *span = &piece.spans[i];
        sound &= span->text.data >= end && span->text.data <= end + 1 && span->resumes == is_cut &&
                 (!span->continues || (piece.continues && i + 1 == piece.span_count));
        end = span->text.data + span->text.size;
        is_cut = span->continues;
        put_span(span);
    }
    if (!sound || (piece.span_count > 0 && end != piece.text.data + piece.text.size))
        cr_assert_fail("the spans of %.*s are out of place", (int)piece.id.size, piece.id.data);
    if (!piece.continues)
        (void)fputs(values.in_text ? "];" : ";", values.stream);
}

static void put_query_vector(const pdx_query_text *query)
{
    if (query->vector == NULL)
        return;
    (void)fprintf(values.stream, "%.*s|", (int)query->id.size, (const char *)query->id.data);
    for (const pdx_query_weight *at = query->vector; at < query->vector + query->vector_size; at++)
        (void)fprintf(values.stream, "%.*s:%.10g ", (int)at->term.size, (const char *)at->term.data,
                      at->weight);
    (void)fputc(';', values.stream);
}

static void put_piece(pdx_piece piece, bool first)
{
    if (first) {
        put_name(&records, piece.id);
        (void)fputc('|', records.stream);
        records.in_text = false;
    }
    put_text(piece.text);
    if (!piece.continues)
        (void)fputc(';', records.stream);
}

static void put_notice(void *context, const char *message)
{
    (void)context;
    put_name(&notices, pdx_string(message));
    (void)fputc('\n', notices.stream);
}

static const pdx_observer observer = {.notice = put_notice};

static test_reading finish(test_reading reading, size_t live_blocks)
{
    cr_assert_eq(pdx_memory_live_blocks(), live_blocks);
    (void)fclose(records.stream);
    (void)fclose(values.stream);
    (void)fclose(notices.stream);
    reading.values = values.text;
    reading.records = records.text;
    reading.notices = notices.text;
    return reading;
}

/* The threads that assist a reader, as those of a build do when they are idle. */
typedef struct assistants {
    pdx_reader *reader;
    atomic_bool dismissed;
    unsigned count;
    pthread_t threads[8];
} assistants;

static void *assist(void *context)
{
    assistants *team = context;
    while (!team->dismissed)
        if (!pdx_reader_assist(team->reader))
            (void)usleep(50);
    return NULL;
}

test_reading test_read_inputs(pdx_reader_options options)
{
    size_t live_blocks = pdx_memory_live_blocks();
    test_reading reading = {0};
    restart(&records);
    restart(&values);
    restart(&notices);
    options.temp_dir = &(pdx_temp_dir){.path = test_dir()};
    options.observer = &observer;
    options.memory_bytes = options.memory_bytes != 0 ? options.memory_bytes : 11 * PDX_MIB;
    pdx_reader *reader = pdx_reader_open(&options, &reading.err);
    pdx_batch *batch = reader != NULL ? pdx_batch_create(0, &reading.err) : NULL;
    assistants team = {.reader = reader};
    for (; reader != NULL && team.count + 1 < options.threads; team.count++)
        cr_assert(team.count < PDX_COUNT_OF(team.threads) &&
                  pthread_create(&team.threads[team.count], NULL, assist, &team) == 0);
    bool first = true;
    for (bool done = false;
         batch && pdx_reader_fill(reader, batch, &done, &reading.err) && !done;) {
        size_t count = 0;
        const pdx_piece *pieces = pdx_batch_pieces(batch, &count);
        for (size_t i = 0; i < count; first = !pieces[i++].continues) {
            put_spans(pieces[i], first);
            if (!options.vectors)
                put_piece(pieces[i], first);
        }
    }
    team.dismissed = true;
    while (team.count > 0)
        (void)pthread_join(team.threads[--team.count], NULL);
    if (reader != NULL)
        reading.counts = pdx_reader_count(reader);
    pdx_batch_free(batch);
    pdx_reader_close(reader);
    return finish(reading, live_blocks);
}

test_reading test_read_path(const char *path, pdx_reader_options options)
{
    options.inputs = &path;
    options.input_count = 1;
    return test_read_inputs(options);
}

test_reading test_read_bytes(const char *name, pdx_bytes content, pdx_reader_options options)
{
    return test_read_path(test_write(name, content.data, content.size), options);
}

test_reading test_documents(const char *name, const char *content, pdx_reader_options options)
{
    return test_read_path(test_write_text(name, content), options);
}

test_reading test_read_queries(pdx_query_file_options options)
{
    size_t live_blocks = pdx_memory_live_blocks();
    test_reading reading = {0};
    restart(&records);
    restart(&values);
    restart(&notices);
    options.observer = &observer;
    options.memory_bytes = 9 * PDX_MIB;
    pdx_query_file *file = pdx_query_file_open(&options, &reading.err);
    for (pdx_query_text query; file != NULL && pdx_query_file_next(file, &query, &reading.err) &&
                               query.id.data != NULL;) {
        put_piece((pdx_piece){.id = query.id, .text = query.text}, true);
        put_query_vector(&query);
    }
    pdx_query_file_close(file);
    reading = finish(reading, live_blocks);
    for (const char *at = reading.notices; (at = strstr(at, "is skipped")) != NULL; at++)
        reading.counts.malformed_records++;
    return reading;
}

test_reading test_queries(const char *name, const char *content, pdx_query_file_options options)
{
    options.path = test_write_text(name, content);
    return test_read_queries(options);
}

void test_expect(test_reading reading, const char *expected, uint64_t malformed)
{
    cr_assert(!pdx_failed(&reading.err), "%s\n%s", reading.err.message, reading.notices);
    cr_assert(strcmp(reading.records, expected) == 0, "got:  %.400s\nwant: %.400s\n%s",
              reading.records, expected, reading.notices);
    cr_assert_eq(reading.counts.malformed_records, malformed, "%.400s\n%s", expected,
                 reading.notices);
}

void test_expect_values(test_reading reading, const char *expected, uint64_t malformed)
{
    reading.records = reading.values;
    test_expect(reading, expected, malformed);
}

void test_expect_part(const char *text, const char *part)
{
    cr_assert(strstr(text, part) != NULL, "no '%s' in: %.800s", part, text);
}

void test_expect_failure(test_reading reading, pdx_code code, const char *part)
{
    test_expect_part(reading.err.message, part);
    cr_assert_eq(reading.err.code, code, "%s", reading.err.message);
}

static char *keep(size_t size_bytes)
{
    static void **last; /* a chain, so that the leak checker can reach them all */
    void **block = malloc(sizeof *block + size_bytes);
    cr_assert_not_null(block);
    *block = last;
    last = block;
    return (char *)(block + 1);
}

const char *test_format(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *text = keep(size);
    va_start(arguments, format);
    (void)vsnprintf(text, size, format, arguments);
    va_end(arguments);
    return text;
}

const char *test_times(const char *text, size_t count)
{
    size_t size = strlen(text);
    char *whole = keep(size * count + 1);
    for (size_t i = 0; i < size * count; i++)
        whole[i] = text[i % size];
    whole[size * count] = '\0';
    return whole;
}

const char *test_write_text(const char *name, const char *content)
{
    return test_write(name, content, strlen(content));
}

void test_make_directory(const char *name)
{
    cr_assert_eq(mkdir(test_path(name), 0777), 0);
}
