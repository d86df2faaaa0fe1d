/* One table describes every member. The package has checked the values' types and ranges. */
#include "members.h"

#include <stddef.h>
#include <string.h>

typedef enum member_kind { FLAG, TEXT, WORD, WIDE, REAL, PATTERNS } member_kind;

_Static_assert(sizeof(size_t) == sizeof(uint64_t) && sizeof(unsigned) == sizeof(uint32_t),
               "WORD and WIDE each set members of two types");

#define KIND_OF(member)                                                                            \
    _Generic(((native_options *)NULL)->member, bool: FLAG, const char *: TEXT, uint32_t: WORD,           \
        uint64_t: WIDE, double: REAL, const char *const *: PATTERNS)
#define MEMBER(member)                                                                             \
    {                                                                                              \
#member, offsetof(native_options, member), KIND_OF(member)                                 \
    }

/* Those that a single query is likely to have come first. */
static const struct {
    const char *name;
    size_t offset;
    member_kind kind;
} members[] = {
    MEMBER(search.top),
    MEMBER(search.op),
    MEMBER(search.literal),
    MEMBER(search.bm25_given),
    MEMBER(search.k1),
    MEMBER(search.b),
    MEMBER(search.limit),
    MEMBER(search.snippets),
    MEMBER(search.intersect),
    MEMBER(search.exhaustive),
    MEMBER(search.io),
    MEMBER(search.depth),
    MEMBER(search.cache_given),
    MEMBER(search.cache_bytes),
    MEMBER(search.pretokenized),
    MEMBER(search.field_weights),
    MEMBER(search.scoring),
    MEMBER(search.skip_own_id),
    MEMBER(search.rm3),
    MEMBER(search.fb_docs),
    MEMBER(search.fb_terms),
    MEMBER(search.original_weight_given),
    MEMBER(search.original_weight),
    MEMBER(runtime.memory_bytes),
    MEMBER(runtime.threads),
    MEMBER(runtime.temp_dir),
    MEMBER(open.buffered),
    MEMBER(query_file.format),
    MEMBER(query_file.encoding),
    MEMBER(query_file.fields),
    MEMBER(query_file.strict),
    MEMBER(build.replace),
    MEMBER(build.format),
    MEMBER(build.encoding),
    MEMBER(build.id_field),
    MEMBER(build.text_fields),
    MEMBER(build.duplicates),
    MEMBER(build.strict),
    MEMBER(build.shard),
    MEMBER(build.shards),
    MEMBER(build.pack),
    MEMBER(build.freqs),
    MEMBER(build.positions),
    MEMBER(build.stem),
    MEMBER(build.stop_words),
    MEMBER(build.codec),
    MEMBER(build.sampling),
    MEMBER(build.bitmaps),
    MEMBER(build.block_bytes),
    MEMBER(build.pairs_per_round),
    MEMBER(build.rules_given),
    MEMBER(build.rules),
    MEMBER(build.record),
    MEMBER(build.reorder),
    MEMBER(build.store),
    MEMBER(build.store_fields),
    MEMBER(build.fields),
    MEMBER(build.analyzer),
    MEMBER(build.fold_accents),
    MEMBER(build.impacts),
    MEMBER(build.impact_scale),
    MEMBER(build.excludes),
};

const char **native_paths(PyObject *tuple, size_t *count)
{
    Py_ssize_t size = PyTuple_Size(tuple);
    const char **paths = native_array(size, sizeof *paths);
    bool ok = paths != NULL;
    for (Py_ssize_t i = 0; ok && i < size; i++)
        ok = PyArg_Parse(PyTuple_GetItem(tuple, i), "y", &paths[i]);
    *count = (size_t)size;
    if (ok)
        return paths;
    PyMem_Free((void *)paths);
    return NULL;
}

static bool set_member(native_options *options, size_t number, PyObject *value)
{
    static const char *const formats[] = {[TEXT] = "y", [WORD] = "I", [WIDE] = "k", [REAL] = "d"};
    void *member = (char *)options + members[number].offset;
    if (members[number].kind == FLAG)
        *(bool *)member = value == Py_True;
    else if (members[number].kind == PATTERNS)
        options->build.excludes = native_paths(value, &options->build.exclude_count);
    else
        (void)PyArg_Parse(value, formats[members[number].kind], member);
    return !PyErr_Occurred();
}

static bool take_member(native_options *options, PyObject *key, PyObject *value)
{
    pairdex_text name;
    if (!native_text(key, &name))
        return false;
    for (size_t i = 0; i < sizeof members / sizeof *members; i++)
        if (strcmp(members[i].name, name.data) == 0)
            return set_member(options, i, value);
    PyErr_SetObject(PyExc_KeyError, key);
    return false;
}

bool native_options_read(PyObject *given, native_options *options)
{
    *options = (native_options){{.struct_size = sizeof options->runtime},
                                {.struct_size = sizeof options->build},
                                {.struct_size = sizeof options->open},
                                {.struct_size = sizeof options->query_file},
                                {.struct_size = sizeof options->search}};
    PyObject *key = NULL, *value = NULL;
    for (Py_ssize_t at = 0; PyDict_Next(given, &at, &key, &value);)
        if (!take_member(options, key, value)) {
            native_options_free(options);
            return false;
        }
    return true;
}

void native_options_free(native_options *options)
{
    PyMem_Free((void *)options->build.excludes);
    options->build.excludes = NULL;
}
