/* The schema of a Parquet file: a tree whose leaves are the columns. Its nodes are numbered in
 * depth-first order, from 0 for the root.
 *
 * A node's path is what options call it. It leaves out the nodes that only wrap the items of a list
 * or map, so it is the path that the value would have in JSON:
 *
 *     passages                     passages
 *       passage_text (LIST)        passages.passage_text
 *         repeated list            a wrapper
 *           element                a wrapper, and a leaf */
#ifndef PDX_INPUT_FORMATS_PARQUET_SCHEMA_H
#define PDX_INPUT_FORMATS_PARQUET_SCHEMA_H

#include "input/formats/parquet/file.h"
#include "input/formats/parquet/thrift.h"

/* How a value is stored. The numbers are the format's. */
typedef enum pdx_parquet_type {
    PDX_PARQUET_BOOLEAN,
    PDX_PARQUET_INT32,
    PDX_PARQUET_INT64,
    PDX_PARQUET_INT96,
    PDX_PARQUET_FLOAT,
    PDX_PARQUET_DOUBLE,
    PDX_PARQUET_BYTE_ARRAY,
    PDX_PARQUET_FIXED_BYTE_ARRAY,
} pdx_parquet_type;

/* What a node stands for, as far as that changes how it is read: its logical type. */
typedef enum pdx_parquet_meaning {
    PDX_MEANS_ITSELF, /* a string, a signed or floating-point number, or a struct */
    PDX_MEANS_LIST,
    PDX_MEANS_MAP,
    PDX_MEANS_UNSIGNED,
    PDX_MEANS_DECIMAL,
    PDX_MEANS_DATE,
    PDX_MEANS_TIME,
    PDX_MEANS_TIMESTAMP,
    PDX_MEANS_UUID,
    PDX_MEANS_FLOAT16,
} pdx_parquet_meaning;

typedef struct pdx_parquet_node {
    uint32_t name_from, name_bytes; /* where its name lies in the schema's `names` */
    uint32_t parent;                /* the number of the node above it */
    uint32_t children;              /* how many it has; 0 for a leaf and for an empty struct */
    uint32_t end;                   /* the number of the first node that is not below it */
    uint32_t first_leaf, leaves;    /* the columns at or below it, which are numbered from 0 */
    /* How many nodes from the root down to it may be absent, and how many repeat. For a leaf these
     * are the greatest definition level and the greatest repetition level. */
    uint32_t definition, repetition;
    bool repeated;   /* it may occur any number of times in its parent */
    bool is_wrapper; /* its name is no part of any path */
    bool is_key;     /* it holds the keys of a map */
    bool is_utc;     /* its timestamps are in UTC, and not in some local time */
    pdx_parquet_type type;
    pdx_parquet_meaning meaning;
    uint32_t value_bytes; /* the size of each value of a leaf, or 0 if that varies */
    uint32_t scale;       /* the digits after the point, of a decimal or of the seconds of a time */
} pdx_parquet_node;

/* Starts zeroed. Both buffers are charged to the file. */
typedef struct pdx_parquet_schema {
    pdx_buffer nodes; /* an array of pdx_parquet_node */
    pdx_buffer names; /* the nodes' names, one after another */
} pdx_parquet_schema;

/* A path for options and messages, with a NUL after it. One that is too long is cut. */
typedef struct pdx_parquet_path {
    char text[1024];
    size_t size;
} pdx_parquet_path;

/* Reads a list of `count` schema elements. */
bool pdx_parquet_schema_read(pdx_parquet_schema *schema, pdx_parquet_file *file, pdx_thrift *thrift,
                             uint64_t count);
void pdx_parquet_schema_free(pdx_parquet_schema *schema, pdx_parquet_file *file);
void pdx_parquet_path_of(const pdx_parquet_schema *schema, uint32_t node, pdx_parquet_path *path);

static inline const pdx_parquet_node *pdx_parquet_node_at(const pdx_parquet_schema *schema,
                                                          uint32_t node)
{
    PDX_ASSERT(node < schema->nodes.size / sizeof(pdx_parquet_node));
    return (const pdx_parquet_node *)(const void *)schema->nodes.data + node;
}

static inline pdx_bytes pdx_parquet_name_of(const pdx_parquet_schema *schema,
                                            const pdx_parquet_node *node)
{
    return (pdx_bytes){schema->names.data + node->name_from, node->name_bytes};
}

static inline bool pdx_parquet_is_leaf(const pdx_parquet_node *node)
{
    return node->children == 0 && node->leaves == 1;
}

#endif
