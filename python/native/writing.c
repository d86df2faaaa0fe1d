/* The commands that work on an index by its path, and the writer of documents from memory. */
#include <string.h>
#include <unistd.h>

#include "members.h"
#include "monitor.h"

#define CAPSULE_NAME "pairdex.writer"
#define COUNT(member) #member, (unsigned long long)report->member

static PyObject *dict_of(const pairdex_report *report)
{
    return Py_BuildValue("{sKsKsKsKsKsKsKsKsKsKsKsKsKsKsKsKsKsKsdsd}", COUNT(documents),
                         COUNT(terms), COUNT(postings), COUNT(segments), COUNT(total_bytes),
                         COUNT(added), COUNT(replaced), COUNT(deleted), COUNT(unknown_ids),
                         COUNT(duplicate_ids), COUNT(malformed_records), COUNT(binary_files),
                         COUNT(input_bytes), COUNT(runs), COUNT(merge_passes), COUNT(rounds),
                         COUNT(peak_memory_bytes), COUNT(peak_temp_bytes), "bits_per_posting",
                         report->bits_per_posting, "seconds", report->seconds);
}

typedef struct command {
    const char *name, *path;
    const char **operands; /* inputs, indexes or ids; for an export, its path and format */
    size_t count;
    native_options options;
    pairdex_report report;
} command;

/* Without the GIL. Damage arrives as notices. */
static bool run(command *call, pairdex_error *error)
{
    const pairdex_runtime *runtime = &call->options.runtime;
    if (strcmp(call->name, "verify") == 0)
        return pairdex_verify(call->path, runtime, runtime->notice, runtime->context, error);
    if (strcmp(call->name, "export") == 0 && call->count == 2)
        return pairdex_export(call->path, call->operands[0], call->operands[1], runtime, error);
    if (strcmp(call->name, "delete") == 0)
        return pairdex_delete(call->path, call->operands, call->count, NULL, runtime, &call->report,
                              error);
    if (strcmp(call->name, "delete listed") == 0)
        return pairdex_delete(call->path, NULL, 0, call->operands[0], runtime, &call->report,
                              error);
    bool building = strcmp(call->name, "build") == 0, adding = strcmp(call->name, "add") == 0;
    return (building ? pairdex_build
            : adding ? pairdex_add
                     : pairdex_merge)(call->path, call->operands, call->count, &call->options.build,
                                      runtime, &call->report, error);
}

static bool read_options(PyObject *members, PyObject *capsule, native_options *options)
{
    native_monitor *monitor = native_monitor_of(capsule);
    if (monitor == NULL || !native_options_read(members, options))
        return false;
    native_monitor_attach(monitor, &options->runtime);
    return true;
}

static PyObject *run_command(PyObject *module, PyObject *args)
{
    (void)module;
    command call = {.report.struct_size = sizeof call.report};
    PyObject *operands = NULL, *members = NULL, *monitor = NULL, *result = NULL;
    if (!PyArg_ParseTuple(args, "syOO!O", &call.name, &call.path, &operands, &PyDict_Type, &members,
                          &monitor) ||
        !read_options(members, monitor, &call.options))
        return NULL;
    call.operands = native_paths(operands, &call.count);
    if (call.operands != NULL) {
        pairdex_error error;
        PyThreadState *python = PyEval_SaveThread();
        bool ok = run(&call, &error);
        PyEval_RestoreThread(python);
        result = ok ? dict_of(&call.report) : native_raise(&error);
    }
    PyMem_Free((void *)call.operands);
    native_options_free(&call.options);
    return result;
}

/* What a capsule holds. The package lets one call at a time use it. */
typedef struct held_writer {
    pairdex_writer *writer; /* NULL once it is closed */
    pid_t process;          /* a forked child has neither its threads nor the right to end it */
    PyObject *monitor;
} held_writer;

static void close_held(held_writer *held)
{
    pairdex_writer *writer = held->process == getpid() ? held->writer : NULL;
    held->writer = NULL;
    PyThreadState *python = PyEval_SaveThread();
    pairdex_writer_close(writer);
    PyEval_RestoreThread(python);
}

static void destroy(PyObject *capsule)
{
    held_writer *held = PyCapsule_GetPointer(capsule, CAPSULE_NAME);
    close_held(held);
    Py_DECREF(held->monitor);
    PyMem_Free(held);
}

static pairdex_writer *writer_of(PyObject *capsule)
{
    held_writer *held = PyCapsule_GetPointer(capsule, CAPSULE_NAME);
    if (held != NULL && held->writer == NULL)
        PyErr_SetString(PyExc_ValueError, "the writer is closed");
    return held != NULL ? held->writer : NULL;
}

static PyObject *writer_open(PyObject *module, PyObject *args)
{
    (void)module;
    const char *path = NULL;
    int adding = 0;
    PyObject *members = NULL, *monitor = NULL;
    native_options options;
    if (!PyArg_ParseTuple(args, "ypO!O", &path, &adding, &PyDict_Type, &members, &monitor) ||
        !read_options(members, monitor, &options))
        return NULL;
    held_writer *held = native_array(1, sizeof *held);
    PyObject *capsule = held != NULL ? PyCapsule_New(held, CAPSULE_NAME, destroy) : NULL;
    if (capsule != NULL) {
        pairdex_error error;
        *held = (held_writer){NULL, getpid(), Py_NewRef(monitor)};
        PyThreadState *python = PyEval_SaveThread();
        held->writer = pairdex_writer_open(path, adding, &options.build, &options.runtime, &error);
        PyEval_RestoreThread(python);
        if (held->writer == NULL) {
            Py_DECREF(capsule);
            capsule = native_raise(&error);
        }
    } else {
        PyMem_Free(held);
    }
    native_options_free(&options);
    return capsule;
}

/* The tuple has names and texts in turn. The caller frees the result with PyMem_Free. */
static pairdex_field *read_fields(PyObject *tuple, size_t *count)
{
    Py_ssize_t size = PyTuple_Size(tuple) / 2;
    pairdex_field *fields = native_array(size, sizeof *fields);
    bool ok = fields != NULL;
    for (Py_ssize_t i = 0; ok && i < size; i++)
        ok = native_text(PyTuple_GetItem(tuple, 2 * i), &fields[i].name) &&
             native_text(PyTuple_GetItem(tuple, 2 * i + 1), &fields[i].text);
    *count = (size_t)size;
    if (ok)
        return fields;
    PyMem_Free(fields);
    return NULL;
}

static PyObject *writer_add(PyObject *module, PyObject *args)
{
    (void)module;
    PyObject *capsule = NULL, *id = NULL, *fields = NULL, *vector = NULL, *result = NULL;
    pairdex_writer *writer = NULL;
    pairdex_document document = {.struct_size = sizeof document};
    if (PyArg_ParseTuple(args, "OOO!O", &capsule, &id, &PyTuple_Type, &fields, &vector) &&
        (writer = writer_of(capsule)) != NULL && native_text(id, &document.id) &&
        (document.fields = read_fields(fields, &document.field_count)) != NULL &&
        (vector == Py_None ||
         (document.vector = native_vector(vector, &document.vector_size)) != NULL)) {
        pairdex_error error;
        PyThreadState *python = PyEval_SaveThread();
        bool ok = pairdex_writer_add(writer, &document, &error);
        PyEval_RestoreThread(python);
        result = ok ? Py_NewRef(Py_None) : native_raise(&error);
    }
    PyMem_Free((void *)document.fields);
    PyMem_Free((void *)document.vector);
    return result;
}

static PyObject *writer_commit(PyObject *module, PyObject *capsule)
{
    (void)module;
    pairdex_writer *writer = writer_of(capsule);
    if (writer == NULL)
        return NULL;
    pairdex_report report = {.struct_size = sizeof report};
    pairdex_error error;
    PyThreadState *python = PyEval_SaveThread();
    bool ok = pairdex_writer_commit(writer, &report, &error);
    PyEval_RestoreThread(python);
    return ok ? dict_of(&report) : native_raise(&error);
}

static PyObject *writer_close(PyObject *module, PyObject *capsule)
{
    (void)module;
    held_writer *held = PyCapsule_GetPointer(capsule, CAPSULE_NAME);
    if (held == NULL)
        return NULL;
    close_held(held);
    Py_RETURN_NONE;
}

PyMethodDef native_writing_functions[] = {{"run", run_command, METH_VARARGS, NULL},
                                          {"writer_open", writer_open, METH_VARARGS, NULL},
                                          {"writer_add", writer_add, METH_VARARGS, NULL},
                                          {"writer_commit", writer_commit, METH_O, NULL},
                                          {"writer_close", writer_close, METH_O, NULL},
                                          {0}};
