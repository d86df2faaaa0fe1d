/* Opening an index, and every call on it but searching. */
#include "reading.h"

#include <string.h>

#include "columns.h"
#include "members.h"
#include "monitor.h"

#define CAPSULE_NAME "pairdex.index"

pairdex_index *native_index_of(PyObject *capsule)
{
    return PyCapsule_GetPointer(capsule, CAPSULE_NAME);
}

static void destroy(PyObject *capsule)
{
    pairdex_close(native_index_of(capsule));
    Py_XDECREF((PyObject *)PyCapsule_GetContext(capsule));
}

/* `kept` holds what the index's runtime points to. */
static PyObject *wrap(pairdex_index *index, PyObject *kept, const pairdex_error *error)
{
    if (index == NULL)
        return native_raise(error);
    PyObject *capsule = PyCapsule_New(index, CAPSULE_NAME, destroy);
    if (capsule == NULL)
        pairdex_close(index);
    else
        (void)PyCapsule_SetContext(capsule, Py_NewRef(kept));
    return capsule;
}

static PyObject *open_index(PyObject *module, PyObject *args)
{
    (void)module;
    PyObject *members = NULL, *capsule = NULL;
    const char *path = NULL;
    native_monitor *monitor = NULL;
    native_options options;
    if (!PyArg_ParseTuple(args, "yO!O", &path, &PyDict_Type, &members, &capsule) ||
        (monitor = native_monitor_of(capsule)) == NULL || !native_options_read(members, &options))
        return NULL;
    native_monitor_attach(monitor, &options.runtime);
    options.runtime.progress = NULL;
    pairdex_error error;
    PyThreadState *python = PyEval_SaveThread();
    pairdex_index *index = pairdex_open(path, &options.open, &options.runtime, &error);
    PyEval_RestoreThread(python);
    native_options_free(&options);
    return wrap(index, args, &error);
}

static PyObject *reopen(PyObject *module, PyObject *capsule)
{
    (void)module;
    pairdex_index *index = native_index_of(capsule), *latest = NULL;
    if (index == NULL)
        return NULL;
    pairdex_error error;
    PyThreadState *python = PyEval_SaveThread();
    latest = pairdex_reopen(index, &error);
    PyEval_RestoreThread(python);
    return wrap(latest, PyCapsule_GetContext(capsule), &error);
}

static PyObject *has_newer(PyObject *module, PyObject *capsule)
{
    (void)module;
    pairdex_index *index = native_index_of(capsule);
    if (index == NULL)
        return NULL;
    pairdex_error error;
    bool newer = false;
    PyThreadState *python = PyEval_SaveThread();
    bool ok = pairdex_has_newer(index, &newer, &error);
    PyEval_RestoreThread(python);
    return ok ? PyBool_FromLong(newer) : native_raise(&error);
}

static PyObject *value_of(const pairdex_stat *stat)
{
    switch (stat->kind) {
    case PAIRDEX_VALUE_COUNT:
        return PyLong_FromUnsignedLongLong(stat->count);
    case PAIRDEX_VALUE_REAL:
        return PyFloat_FromDouble(stat->real);
    case PAIRDEX_VALUE_FLAG:
        return PyBool_FromLong(stat->count != 0);
    default:
        return native_string((pairdex_text){stat->text, strlen(stat->text)});
    }
}

/* pairdex_stats does no I/O, so it alone runs with the GIL. */
static void keep_stat(void *dict, const pairdex_stat *stat)
{
    PyObject *value = PyErr_Occurred() ? NULL : value_of(stat);
    if (value != NULL)
        (void)PyDict_SetItemString(dict, stat->name, value);
    Py_XDECREF(value);
}

static PyObject *stats(PyObject *module, PyObject *capsule)
{
    (void)module;
    pairdex_index *index = native_index_of(capsule);
    PyObject *dict = index != NULL ? PyDict_New() : NULL;
    if (dict != NULL)
        pairdex_stats(index, keep_stat, dict);
    if (PyErr_Occurred())
        Py_CLEAR(dict);
    return dict;
}

/* Strings, with some 64-bit numbers for each. */
typedef struct listing {
    native_strings strings;
    native_buffer numbers;
    native_monitor *monitor; /* or NULL */
    uint64_t count;          /* the terms so far */
    bool in_field;           /* a field's text has begun, and is not yet a string */
} listing;

/* A failed allocation is the cause of the cancellation that follows it. */
static PyObject *conclude(listing *list, bool ok, const pairdex_error *error)
{
    PyObject *result = Py_BuildValue("NN", native_strings_take(&list->strings),
                                     native_buffer_take(&list->numbers));
    if (ok || result == NULL)
        return result;
    Py_DECREF(result);
    return native_raise(error);
}

static bool keep_term(void *context, const pairdex_term *term)
{
    listing *list = context;
    const uint64_t numbers[] = {term->documents, term->size_bytes, term->blocks};
    return native_add_string(&list->strings, term->text) &&
           native_append(&list->numbers, numbers, sizeof numbers) &&
           native_monitor_progress(list->monitor, "terms", ++list->count, 0);
}

static PyObject *terms(PyObject *module, PyObject *args)
{
    (void)module;
    PyObject *capsule = NULL, *monitor = NULL;
    const char *prefix = NULL;
    pairdex_index *index = NULL;
    listing list = {0};
    if (!PyArg_ParseTuple(args, "OyO", &capsule, &prefix, &monitor) ||
        (index = native_index_of(capsule)) == NULL ||
        (list.monitor = native_monitor_of(monitor)) == NULL)
        return NULL;
    pairdex_error error;
    PyThreadState *python = PyEval_SaveThread();
    bool ok = pairdex_terms(index, prefix, keep_term, &list, &error);
    PyEval_RestoreThread(python);
    return conclude(&list, ok, &error);
}

static bool keep_token(void *context, const pairdex_token *token)
{
    return native_add_string(&((listing *)context)->strings, token->term);
}

static bool end_field(listing *list)
{
    bool open = list->in_field;
    list->in_field = false;
    return !open || native_add_string(&list->strings, (pairdex_text){0});
}

static bool keep_part(void *context, pairdex_text id, const pairdex_field_part *part)
{
    (void)id;
    listing *list = context;
    if (part->first && !(end_field(list) && native_add_string(&list->strings, part->name)))
        return false;
    list->in_field = true;
    return native_append(&list->strings.bytes, part->text.data, part->text.size);
}

static bool keep_hits(void *context, pairdex_text id, const pairdex_result *result)
{
    (void)id;
    listing *list = context;
    return end_field(list) && native_append(&list->numbers, &result->hits, sizeof result->hits);
}

/* The two calls that take an index and a text. */
static PyObject *look_up(PyObject *args, bool is_id)
{
    PyObject *capsule = NULL, *given = NULL;
    pairdex_index *index = NULL;
    pairdex_text text;
    if (!PyArg_ParseTuple(args, "OO", &capsule, &given) ||
        (index = native_index_of(capsule)) == NULL || !native_text(given, &text))
        return NULL;
    listing list = {0};
    pairdex_document_sink sink = {sizeof sink, &list, keep_part, keep_hits};
    pairdex_error error;
    PyThreadState *python = PyEval_SaveThread();
    bool ok = is_id ? pairdex_get(index, &text, 1, NULL, &sink, &error)
                    : pairdex_analyze(index, text, keep_token, &list, &error);
    PyEval_RestoreThread(python);
    return conclude(&list, ok, &error);
}

static PyObject *get(PyObject *module, PyObject *args)
{
    (void)module;
    return look_up(args, true);
}

static PyObject *analyze(PyObject *module, PyObject *args)
{
    (void)module;
    return look_up(args, false);
}

PyMethodDef native_reading_functions[] = {
    {"open", open_index, METH_VARARGS, NULL}, {"reopen", reopen, METH_O, NULL},
    {"has_newer", has_newer, METH_O, NULL},   {"stats", stats, METH_O, NULL},
    {"terms", terms, METH_VARARGS, NULL},     {"get", get, METH_VARARGS, NULL},
    {"analyze", analyze, METH_VARARGS, NULL}, {0}};
