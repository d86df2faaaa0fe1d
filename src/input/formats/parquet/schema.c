/* Builds the tree of a schema from the footer's list of elements, each of which says how many
 * children follow it. The ids of fields and the numbers of types are those of parquet.thrift; the
 * forms of lists and maps, old ones included, are those of LogicalTypes.md in parquet-format. */
#include "input/formats/parquet/schema.h"

#include "base/ascii.h"

enum { MOST_DEPTH = 256, MOST_SCALE = 76 };
enum { REQUIRED, OPTIONAL, REPEATED };

/* The ids of the fields of a SchemaElement. */
enum { TYPE = 1, LENGTH, REPETITION, NAME, CHILDREN, CONVERTED, SCALE, LOGICAL = 10 };

typedef struct reading {
    pdx_parquet_schema *schema;
    pdx_parquet_file *file;
    pdx_thrift *thrift;
    uint64_t left;   /* the elements that have not been read */
    uint32_t leaves; /* the leaves that have been */
} reading;

/* The older annotation, which a logical type overrides. */
static void apply_converted_type(pdx_parquet_node *node, int64_t converted)
{
    static const struct {
        pdx_parquet_meaning meaning;
        uint32_t scale;
    } types[] = {
        [1] = {PDX_MEANS_MAP, 0},        [2] = {PDX_MEANS_MAP, 0},
        [3] = {PDX_MEANS_LIST, 0},       [5] = {PDX_MEANS_DECIMAL, 0},
        [6] = {PDX_MEANS_DATE, 0},       [7] = {PDX_MEANS_TIME, 3},
        [8] = {PDX_MEANS_TIME, 6},       [9] = {PDX_MEANS_TIMESTAMP, 3},
        [10] = {PDX_MEANS_TIMESTAMP, 6}, [13] = {PDX_MEANS_UNSIGNED, 0},
        [14] = {PDX_MEANS_UNSIGNED, 0},
    };
    if (converted < 0 || (size_t)converted >= PDX_COUNT_OF(types))
        return;
    node->meaning = types[converted].meaning;
    node->scale = types[converted].scale;
    node->is_utc = true;
}

/* A union is a struct with one field. That of time units has the ids 1, 2 and 3 for milliseconds,
 * microseconds and nanoseconds. */
static uint32_t read_unit_digits(pdx_thrift *thrift)
{
    uint64_t unit = 0;
    for (pdx_thrift_field field = {0}; pdx_thrift_next(thrift, &field); unit = field.id)
        pdx_thrift_skip(thrift, field.type);
    return unit <= 3 ? 3 * (uint32_t)unit : 0;
}

static void read_time_type(pdx_thrift *thrift, pdx_parquet_node *node)
{
    enum { IS_UTC = 1, UNIT };
    for (pdx_thrift_field field = {0}; pdx_thrift_next(thrift, &field);)
        if (field.id == IS_UTC)
            node->is_utc = pdx_thrift_integer(thrift, field.type) != 0;
        else if (field.id == UNIT && pdx_thrift_struct(thrift, field.type))
            node->scale = read_unit_digits(thrift);
        else
            pdx_thrift_skip(thrift, field.type);
}

/* Writers repeat all other logical types as converted types. */
static void read_logical_type(pdx_thrift *thrift, pdx_parquet_node *node)
{
    enum { TIME = 7, TIMESTAMP = 8, UUID = 14, FLOAT16 = 15 };
    for (pdx_thrift_field field = {0}; pdx_thrift_next(thrift, &field);) {
        if ((field.id == TIME || field.id == TIMESTAMP) && pdx_thrift_struct(thrift, field.type)) {
            node->meaning = field.id == TIME ? PDX_MEANS_TIME : PDX_MEANS_TIMESTAMP;
            read_time_type(thrift, node);
            continue;
        }
        if (field.id == UUID || field.id == FLOAT16)
            node->meaning = field.id == UUID ? PDX_MEANS_UUID : PDX_MEANS_FLOAT16;
        pdx_thrift_skip(thrift, field.type);
    }
}

static void read_name(reading *self, unsigned type, pdx_parquet_node *node)
{
    pdx_thrift *thrift = self->thrift;
    pdx_buffer *names = &self->schema->names;
    uint64_t size = pdx_thrift_string(thrift, type);
    node->name_from = (uint32_t)names->size;
    node->name_bytes = (uint32_t)size;
    thrift->bad |= size > self->file->size_bytes ||
                   !pdx_parquet_take(self->file, names, thrift->in, size, thrift->err);
}

/* Reads an element. Its integers are left in `by_id`. */
static void read_element(reading *self, pdx_parquet_node *node, int64_t by_id[SCALE + 1])
{
    pdx_thrift *thrift = self->thrift;
    for (pdx_thrift_field field = {0}; pdx_thrift_next(thrift, &field);) {
        if (field.id == NAME)
            read_name(self, field.type, node);
        else if (field.id <= SCALE)
            by_id[field.id] = pdx_thrift_integer(thrift, field.type);
        else if (field.id == LOGICAL && pdx_thrift_struct(thrift, field.type))
            read_logical_type(thrift, node);
        else
            pdx_thrift_skip(thrift, field.type);
        if (field.id == CONVERTED)
            apply_converted_type(node, by_id[CONVERTED]);
    }
}

static bool describe_leaf(pdx_parquet_node *node, const int64_t by_id[SCALE + 1])
{
    static const uint32_t sizes[] = {0, 4, 8, 12, 4, 8, 0};
    if (by_id[TYPE] > PDX_PARQUET_FIXED_BYTE_ARRAY)
        return false;
    node->leaves = 1;
    node->type = (pdx_parquet_type)by_id[TYPE];
    if (node->meaning == PDX_MEANS_DECIMAL)
        node->scale = (uint32_t)PDX_CLAMP(by_id[SCALE], 0, MOST_SCALE);
    bool fixed = node->type == PDX_PARQUET_FIXED_BYTE_ARRAY;
    node->value_bytes = fixed ? (uint32_t)by_id[LENGTH] : sizes[node->type];
    return !fixed || (by_id[LENGTH] > 0 && by_id[LENGTH] <= INT32_MAX);
}

static pdx_parquet_node *node_at(const reading *self, uint32_t number)
{
    return (pdx_parquet_node *)(void *)self->schema->nodes.data + number;
}

/* A list's repeated child wraps one element, unless it is itself the element, as in old files. */
static bool wraps_element(const reading *self, const pdx_parquet_node *node)
{
    pdx_bytes name = pdx_parquet_name_of(self->schema, node);
    return node->repeated && node->children == 1 &&
           node_at(self, node->parent)->meaning == PDX_MEANS_LIST && !pdx_is(name, "array") &&
           !pdx_ends_with(name, "_tuple");
}

static void place_below_parent(const reading *self, uint32_t number, int64_t repetition)
{
    pdx_parquet_node *node = node_at(self, number);
    const pdx_parquet_node *parent = node_at(self, node->parent);
    node->repeated = repetition == REPEATED;
    node->definition = parent->definition + (repetition != REQUIRED);
    node->repetition = parent->repetition + node->repeated;
    bool in_collection = parent->meaning == PDX_MEANS_LIST || parent->meaning == PDX_MEANS_MAP;
    node->is_wrapper = (in_collection && node->repeated) || wraps_element(self, parent);
    node->is_key = number == node->parent + 1 && parent->repeated && parent->children == 2 &&
                   node_at(self, parent->parent)->meaning == PDX_MEANS_MAP;
}

/* Reads a node and all below it. */
static bool read_node(reading *self, uint32_t parent, unsigned depth)
{
    pdx_buffer *nodes = &self->schema->nodes;
    uint32_t number = (uint32_t)(nodes->size / sizeof(pdx_parquet_node));
    if (depth > MOST_DEPTH)
        return pdx_parquet_fail(self->file, self->thrift->err, PDX_ERR_LIMIT,
                                "the columns are nested deeper than the limit of 256 levels");
    if (self->left-- == 0 ||
        !pdx_parquet_reserve(self->file, nodes, nodes->size + sizeof(pdx_parquet_node),
                             self->thrift->err))
        return false;
    nodes->size += sizeof(pdx_parquet_node);
    pdx_parquet_node *node = node_at(self, number);
    *node = (pdx_parquet_node){.parent = parent, .first_leaf = self->leaves};
    int64_t by_id[SCALE + 1] = {[TYPE] = -1};
    read_element(self, node, by_id);
    if (self->thrift->bad || (uint64_t)by_id[CHILDREN] > PDX_MIN(self->left, UINT32_MAX) ||
        (uint64_t)by_id[REPETITION] > REPEATED ||
        (depth > 0 && by_id[CHILDREN] == 0 && by_id[TYPE] >= 0 && !describe_leaf(node, by_id)))
        return false;
    node->children = (uint32_t)by_id[CHILDREN];
    self->leaves += node->leaves;
    if (depth > 0)
        place_below_parent(self, number, by_id[REPETITION]);
    for (int64_t i = 0; i < by_id[CHILDREN]; i++)
        if (!read_node(self, number, depth + 1))
            return false;
    node = node_at(self, number);
    node->leaves = self->leaves - node->first_leaf;
    node->end = (uint32_t)(nodes->size / sizeof *node);
    return true;
}

bool pdx_parquet_schema_read(pdx_parquet_schema *schema, pdx_parquet_file *file, pdx_thrift *thrift,
                             uint64_t count)
{
    reading self = {schema, file, thrift, count, 0};
    return (pdx_parquet_reserve(file, &schema->names, 0, thrift->err) && read_node(&self, 0, 0) &&
            self.left == 0) ||
           pdx_parquet_damaged(file, "its schema", thrift->err);
}

void pdx_parquet_schema_free(pdx_parquet_schema *schema, pdx_parquet_file *file)
{
    pdx_parquet_release(file, &schema->nodes);
    pdx_parquet_release(file, &schema->names);
}

static void extend_path(pdx_parquet_path *path, pdx_bytes part)
{
    size_t size = PDX_MIN(part.size, sizeof path->text - 1 - path->size);
    memcpy(path->text + path->size, part.data, size);
    path->size += size;
    path->text[path->size] = '\0';
}

void pdx_parquet_path_of(const pdx_parquet_schema *schema, uint32_t node, pdx_parquet_path *path)
{
    const pdx_parquet_node *last = pdx_parquet_node_at(schema, node);
    path->size = 0;
    path->text[0] = '\0';
    if (node == 0)
        return;
    pdx_parquet_path_of(schema, last->parent, path);
    if (last->is_wrapper)
        return;
    extend_path(path, pdx_string(last->parent != 0 ? "." : ""));
    extend_path(path, pdx_parquet_name_of(schema, last));
}
