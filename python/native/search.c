/* Searching. The answers of a whole batch go into one set of columns, which pairdex._hits reads. */
#include <string.h>

#include "columns.h"
#include "members.h"
#include "monitor.h"
#include "reading.h"

enum { MATCHES_BETWEEN_CHECKS = 1 << 16 };

typedef struct answers {
    native_monitor *monitor; /* or NULL for a single query, which runs on the caller's thread */
    PyThreadState *caller;
    bool with_snippets;
    uint64_t queries, expected_queries; /* those that are done, and all or else 0 */
    uint64_t matches, done_matches;     /* all so far, and those of the queries that are done */
    /* For each query. */
    native_strings qids, refusals; /* a refusal is empty unless the query is past a limit */
    native_buffer figures;         /* where its matches end, and its pairdex_result */
    /* For each match. */
    native_strings ids, snippets, highlights;
    native_buffer scores, documents;
    /* For each step: its action, codec and term, and its numbers. */
    native_strings step_texts;
    native_buffer step_numbers;
} answers;

static pairdex_text text_of(const char *string)
{
    return (pairdex_text){string, string != NULL ? strlen(string) : 0};
}

/* False after Ctrl-C. Without a monitor, what a signal's handler has raised is then pending. */
static bool goes_on(const answers *all)
{
    if (all->monitor != NULL)
        return native_monitor_progress(all->monitor, "queries", all->queries,
                                       all->expected_queries);
    PyEval_RestoreThread(all->caller);
    bool raised = PyErr_CheckSignals() < 0;
    (void)PyEval_SaveThread();
    return !raised;
}

static bool on_match(void *context, const pairdex_query *query, const pairdex_match *match)
{
    (void)query;
    answers *all = context;
    pairdex_text ranges = {(const char *)match->highlights,
                           match->highlight_count * sizeof *match->highlights};
    return (++all->matches % MATCHES_BETWEEN_CHECKS != 0 || goes_on(all)) &&
           native_add_string(&all->ids, match->id) &&
           native_append(&all->scores, &match->score, sizeof match->score) &&
           native_append(&all->documents, &match->document, sizeof match->document) &&
           (!all->with_snippets || (native_add_string(&all->snippets, match->snippet) &&
                                    native_add_string(&all->highlights, ranges)));
}

static bool on_step(void *context, const pairdex_query *query, const pairdex_step *step)
{
    (void)query;
    answers *all = context;
    const uint64_t numbers[] = {step->segment,    step->order,  step->documents,
                                step->size_bytes, step->blocks, step->fetched_blocks};
    return native_add_string(&all->step_texts, text_of(step->action)) &&
           native_add_string(&all->step_texts, text_of(step->codec)) &&
           native_add_string(&all->step_texts, step->term) &&
           native_append(&all->step_numbers, numbers, sizeof numbers);
}

static bool end_query(answers *all, const pairdex_query *query, const pairdex_result *result,
                      const char *refusal)
{
    const uint64_t figures[] = {all->matches,
                                result->hits,
                                result->blocks,
                                result->list_blocks,
                                result->vocabulary_blocks,
                                result->name_blocks,
                                result->full_list_blocks,
                                result->read_blocks,
                                result->reads,
                                result->read_bytes,
                                (uint64_t)(int64_t)result->micros,
                                result->freq_blocks,
                                result->position_blocks,
                                result->text_blocks};
    all->done_matches = all->matches;
    all->queries++;
    return native_add_string(&all->qids, query->id) &&
           native_add_string(&all->refusals, text_of(refusal)) &&
           native_append(&all->figures, figures, sizeof figures) &&
           (all->monitor == NULL || goes_on(all));
}

static bool on_done(void *context, const pairdex_query *query, const pairdex_result *result)
{
    return end_query(context, query, result, NULL);
}

/* The matches that a refused query has had are incomplete, so they go. */
static bool on_refused(void *context, const pairdex_query *query, const pairdex_error *error)
{
    answers *all = context;
    all->matches = all->done_matches;
    native_strings_cut(&all->ids, all->matches);
    native_strings_cut(&all->snippets, all->matches);
    native_strings_cut(&all->highlights, all->matches);
    all->scores.size = all->documents.size = all->matches * sizeof(uint64_t);
    return end_query(all, query, &(pairdex_result){0}, error->message);
}

static PyObject *take_answers(answers *all)
{
    return Py_BuildValue(
        "NNNNNNNNNN", native_strings_take(&all->qids), native_strings_take(&all->refusals),
        native_buffer_take(&all->figures), native_strings_take(&all->ids),
        native_buffer_take(&all->scores), native_buffer_take(&all->documents),
        native_strings_take(&all->snippets), native_strings_take(&all->highlights),
        native_strings_take(&all->step_texts), native_buffer_take(&all->step_numbers));
}

typedef struct query_list {
    pairdex_query *at;
    size_t count, given;
} query_list;

static bool next_query(void *context, pairdex_query *query, pairdex_error *error)
{
    (void)error;
    query_list *list = context;
    if (list->given < list->count)
        *query = list->at[list->given++];
    return true;
}

/* The tuple has ids and queries in turn. A query is a text, or a tuple for native_vector. */
static bool read_queries(PyObject *tuple, query_list *list)
{
    size_t count = (size_t)PyTuple_Size(tuple) / 2;
    list->at = native_array((Py_ssize_t)count, sizeof *list->at);
    bool ok = list->at != NULL;
    for (Py_ssize_t i = 0; ok && list->count < count; i += 2) {
        pairdex_query *query = &list->at[list->count++];
        PyObject *given = PyTuple_GetItem(tuple, i + 1);
        query->text = text_of("");
        ok = native_text(PyTuple_GetItem(tuple, i), &query->id) &&
             (PyTuple_Check(given)
                  ? (query->vector = native_vector(given, &query->vector_size)) != NULL
                  : native_text(given, &query->text));
    }
    return ok;
}

static void free_queries(query_list *list)
{
    for (size_t i = 0; i < list->count; i++)
        PyMem_Free((void *)list->at[i].vector);
    PyMem_Free(list->at);
}

/* Without the GIL. The queries are those of the file at `path`, unless that is NULL. */
static bool run(pairdex_index *index, native_options *options, const char *path, query_list *list,
                const pairdex_sink *sink, pairdex_error *error)
{
    if (path == NULL) {
        pairdex_source source = {sizeof source, list, next_query, NULL};
        options->search.single = list->count == 1;
        return pairdex_search(index, &options->search, &source, sink, NULL, error);
    }
    options->query_file.index = index;
    pairdex_query_file *file =
        pairdex_query_file_open(path, &options->query_file, &options->runtime, error);
    bool ok = file != NULL && pairdex_search(index, &options->search,
                                             pairdex_query_file_source(file), sink, NULL, error);
    pairdex_query_file_close(file);
    return ok;
}

static PyObject *search(PyObject *module, PyObject *args)
{
    (void)module;
    PyObject *capsule = NULL, *queries = NULL, *members = NULL, *monitor = NULL, *result = NULL;
    int matching = 0, explaining = 0;
    pairdex_index *index = NULL;
    answers all = {0};
    native_options options;
    if (!PyArg_ParseTuple(args, "OOO!ppO", &capsule, &queries, &PyDict_Type, &members, &matching,
                          &explaining, &monitor) ||
        (index = native_index_of(capsule)) == NULL ||
        (monitor != Py_None && (all.monitor = native_monitor_of(monitor)) == NULL) ||
        !native_options_read(members, &options))
        return NULL;
    const char *path = NULL;
    query_list list = {0};
    if (PyTuple_Check(queries) ? read_queries(queries, &list) : PyArg_Parse(queries, "y", &path)) {
        pairdex_sink sink = {sizeof sink,
                             &all,
                             matching ? on_match : NULL,
                             explaining ? on_step : NULL,
                             on_done,
                             NULL,
                             on_refused};
        pairdex_error error;
        all.with_snippets = options.search.snippets;
        all.expected_queries = list.count;
        if (all.monitor != NULL)
            native_monitor_attach(all.monitor, &options.runtime);
        all.caller = PyEval_SaveThread();
        bool ok = run(index, &options, path, &list, &sink, &error);
        PyEval_RestoreThread(all.caller);
        result = take_answers(&all);
        if (!ok)
            Py_CLEAR(result);
        if (!ok && !PyErr_Occurred())
            result = native_raise(&error);
    }
    free_queries(&list);
    native_options_free(&options);
    return result;
}

/* Strings [from, until) of a column, as a list of str. */
static PyObject *strings(PyObject *module, PyObject *args)
{
    (void)module;
    const char *bytes = NULL, *offsets = NULL;
    Py_ssize_t size = 0, offset_bytes = 0, from = 0, until = 0;
    if (!PyArg_ParseTuple(args, "(y#y#)nn", &bytes, &size, &offsets, &offset_bytes, &from, &until))
        return NULL;
    int64_t ends[2];
    bool sound = 0 <= from && from <= until && until < offset_bytes / (Py_ssize_t)sizeof *ends;
    PyObject *list = sound ? PyList_New(until - from) : NULL;
    for (Py_ssize_t i = from; list != NULL && i < until; i++) {
        memcpy(ends, offsets + (size_t)i * sizeof *ends, sizeof ends);
        sound = 0 <= ends[0] && ends[0] <= ends[1] && ends[1] <= size;
        PyObject *string =
            sound ? native_string((pairdex_text){bytes + ends[0], (size_t)(ends[1] - ends[0])})
                  : NULL;
        if (string == NULL || PyList_SetItem(list, i - from, string) < 0)
            Py_CLEAR(list);
    }
    return sound ? list : PyErr_Format(PyExc_IndexError, "the column has no such strings");
}

PyMethodDef native_search_functions[] = {
    {"search", search, METH_VARARGS, NULL}, {"strings", strings, METH_VARARGS, NULL}, {0}};
