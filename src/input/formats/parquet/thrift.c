/* The compact protocol (Apache Thrift, doc/specs/thrift-compact-protocol.md):
 *
 *     struct   fields, then a zero byte
 *     field    one byte: (id - the id before) << 4 | type; if that difference is 0, a zigzag id
 *              follows. Then the value, except that a Boolean's is its type.
 *     list     one byte: length << 4 | type of the items; a length of 15 says that a varint follows
 *     map      varint length; unless it is 0, one byte: key type << 4 | value type
 *     string   varint size, then the bytes */
#include "input/formats/parquet/thrift.h"

#include "input/formats/parquet/pages/integers.h"

enum { STOP, YES, NO, I8, I16, I32, I64, DOUBLE, STRING, LIST, SET, MAP, STRUCT, UUID };
enum { MOST_DEPTH = 32, LONG_LIST = 15, UUID_BYTES = 16 };

static bool expect(pdx_thrift *thrift, bool condition)
{
    thrift->bad |= !condition;
    return !thrift->bad;
}

static unsigned take_byte(pdx_thrift *thrift)
{
    return expect(thrift, pdx_window_need(thrift->in, 1, thrift->err)) ? *thrift->in->at++ : 0;
}

static uint64_t take_varint(pdx_thrift *thrift)
{
    uint64_t value = 0;
    return expect(thrift, pdx_take_varint(thrift->in, &value, thrift->err)) ? value : 0;
}

static uint64_t take_zigzag(pdx_thrift *thrift)
{
    uint64_t value = 0;
    return expect(thrift, pdx_take_zigzag(thrift->in, &value, thrift->err)) ? value : 0;
}

bool pdx_thrift_next(pdx_thrift *thrift, pdx_thrift_field *field)
{
    unsigned byte = take_byte(thrift);
    field->type = byte & 15;
    if (field->type == STOP)
        return false;
    field->id = byte >> 4 != 0 ? field->id + (byte >> 4) : take_zigzag(thrift);
    return !thrift->bad;
}

static bool is_integer(unsigned type)
{
    return type >= YES && type <= I64;
}

int64_t pdx_thrift_integer(pdx_thrift *thrift, unsigned type)
{
    if (!expect(thrift, is_integer(type)) || type <= NO)
        return type == YES;
    return type == I8 ? (int64_t)take_byte(thrift) : (int64_t)take_zigzag(thrift);
}

uint64_t pdx_thrift_string(pdx_thrift *thrift, unsigned type)
{
    return expect(thrift, type == STRING) ? take_varint(thrift) : 0;
}

bool pdx_thrift_struct(pdx_thrift *thrift, unsigned type)
{
    return expect(thrift, type == STRUCT);
}

static uint64_t take_list(pdx_thrift *thrift, unsigned *item_type)
{
    unsigned byte = take_byte(thrift);
    *item_type = byte & 15;
    return byte >> 4 == LONG_LIST ? take_varint(thrift) : byte >> 4;
}

uint64_t pdx_thrift_structs(pdx_thrift *thrift, unsigned type)
{
    unsigned item_type = STOP;
    uint64_t count = expect(thrift, type == LIST) ? take_list(thrift, &item_type) : 0;
    return expect(thrift, count == 0 || item_type == STRUCT) ? count : 0;
}

static void skip(pdx_thrift *thrift, unsigned type, unsigned depth);

/* A Boolean that is no field has a byte of its own. So each item consumes input, and a false length
 * cannot keep the loops below going. */
static void skip_item(pdx_thrift *thrift, unsigned type, unsigned depth)
{
    skip(thrift, type == YES || type == NO ? I8 : type, depth + 1);
}

static void skip_container(pdx_thrift *thrift, unsigned type, unsigned depth)
{
    unsigned types = STOP;
    uint64_t count = type == MAP ? take_varint(thrift) : take_list(thrift, &types);
    if (type == MAP && count > 0)
        types = take_byte(thrift);
    for (; count > 0 && !thrift->bad; count--) {
        if (type == MAP)
            skip_item(thrift, types >> 4, depth);
        skip_item(thrift, types & 15, depth);
    }
}

static void skip(pdx_thrift *thrift, unsigned type, unsigned depth)
{
    if (!expect(thrift, depth < MOST_DEPTH))
        return;
    if (is_integer(type)) {
        pdx_thrift_integer(thrift, type);
    } else if (type == STRUCT) {
        for (pdx_thrift_field field = {0}; pdx_thrift_next(thrift, &field);)
            skip(thrift, field.type, depth + 1);
    } else if (type == LIST || type == SET || type == MAP) {
        skip_container(thrift, type, depth);
    } else {
        uint64_t size = type == DOUBLE ? sizeof(double)
                        : type == UUID ? UUID_BYTES
                                       : pdx_thrift_string(thrift, type);
        expect(thrift, pdx_window_skip(thrift->in, size, thrift->err));
    }
}

void pdx_thrift_skip(pdx_thrift *thrift, unsigned type)
{
    skip(thrift, type, 0);
}

void pdx_thrift_integers(pdx_thrift *thrift, unsigned type, int64_t *by_id, size_t count)
{
    pdx_thrift_struct(thrift, type);
    for (pdx_thrift_field field = {0}; pdx_thrift_next(thrift, &field);)
        if (field.id < count && is_integer(field.type))
            by_id[field.id] = pdx_thrift_integer(thrift, field.type);
        else
            pdx_thrift_skip(thrift, field.type);
}
