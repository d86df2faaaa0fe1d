/* Spells a value by its type and its annotation (parquet-format, LogicalTypes.md). An annotation
 * that does not suit the type is ignored. */
#include "input/formats/parquet/spelling.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "base/ascii.h"

enum { DAY_SECONDS = 86400, UUID_BYTES = 16, FLOAT16_BYTES = 2, NANOSECOND_DIGITS = 9 };

static bool is_integer(const pdx_parquet_node *leaf)
{
    return leaf->type == PDX_PARQUET_INT32 || leaf->type == PDX_PARQUET_INT64;
}

static bool is_float(const pdx_parquet_node *leaf)
{
    return leaf->type == PDX_PARQUET_FLOAT || leaf->type == PDX_PARQUET_DOUBLE ||
           (leaf->meaning == PDX_MEANS_FLOAT16 && leaf->value_bytes == FLOAT16_BYTES);
}

static bool is_uuid(const pdx_parquet_node *leaf)
{
    return leaf->meaning == PDX_MEANS_UUID && leaf->value_bytes == UUID_BYTES;
}

static bool is_time(const pdx_parquet_node *leaf)
{
    return leaf->meaning == PDX_MEANS_DATE || leaf->meaning == PDX_MEANS_TIME ||
           leaf->meaning == PDX_MEANS_TIMESTAMP;
}

bool pdx_parquet_is_number(const pdx_parquet_node *leaf)
{
    return is_float(leaf) ||
           (is_integer(leaf) && !is_time(leaf) && leaf->meaning != PDX_MEANS_DECIMAL);
}

bool pdx_parquet_is_string(const pdx_parquet_node *leaf)
{
    return leaf->type >= PDX_PARQUET_BYTE_ARRAY && leaf->meaning != PDX_MEANS_DECIMAL &&
           !is_float(leaf) && !is_uuid(leaf);
}

static pdx_bytes spelled(const char *from, const char *until)
{
    return pdx_span((const uint8_t *)from, (const uint8_t *)until);
}

static pdx_bytes spell_integer(uint64_t magnitude, bool negative, char *room)
{
    char *at = room + PDX_SPELLING_BYTES;
    do
        *--at = (char)('0' + magnitude % 10);
    while ((magnitude /= 10) != 0);
    if (negative)
        *--at = '-';
    return spelled(at, room + PDX_SPELLING_BYTES);
}

/* Divides a big-endian number by 10, and returns the remainder. *more says if anything is left. */
static unsigned divide_by_ten(uint8_t *number, size_t size, bool *more)
{
    unsigned rest = 0;
    *more = false;
    for (size_t i = 0; i < size; i++) {
        rest = rest << 8 | number[i];
        number[i] = (uint8_t)(rest / 10);
        rest %= 10;
        *more |= number[i] != 0;
    }
    return rest;
}

/* A decimal is in two's complement: little-endian in an integer, and big-endian in a byte array. */
static pdx_bytes spell_decimal(const pdx_parquet_node *leaf, pdx_bytes value, char *room)
{
    uint8_t number[PDX_MOST_SPELLED_BYTES] = {0};
    for (size_t i = 0; i < value.size; i++)
        number[i] = value.data[is_integer(leaf) ? value.size - 1 - i : i];
    bool negative = number[0] >= 0x80;
    for (size_t i = value.size, carry = 1; negative && i-- > 0; carry >>= 8) {
        carry += number[i] ^ 0xFFU;
        number[i] = (uint8_t)carry;
    }
    char *at = room + PDX_SPELLING_BYTES;
    bool more = true;
    for (uint32_t digits = 0; more || digits <= leaf->scale; digits++) {
        if (digits > 0 && digits == leaf->scale)
            *--at = '.';
        *--at = (char)('0' + divide_by_ten(number, value.size, &more));
    }
    if (negative)
        *--at = '-';
    return spelled(at, room + PDX_SPELLING_BYTES);
}

/* IEEE 754's binary16: a sign, 5 bits of exponent and 10 of fraction. */
static double float16_at(const uint8_t *at)
{
    int exponent = at[1] >> 2 & 31;
    int fraction = (at[1] & 3) << 8 | at[0];
    double size = exponent == 0 ? ldexp(fraction, -24) : ldexp(1024 + fraction, exponent - 25);
    if (exponent == 31)
        return NAN;
    return at[1] >= 0x80 ? -size : size;
}

static double float_of(pdx_bytes value)
{
    double wide = 0;
    float narrow = 0;
    if (value.size == FLOAT16_BYTES)
        return float16_at(value.data);
    memcpy(value.size == sizeof wide ? (void *)&wide : &narrow, value.data, value.size);
    return value.size == sizeof wide ? wide : narrow;
}

static uint64_t unsigned_of(pdx_bytes value)
{
    return value.size == sizeof(uint64_t) ? pdx_load64(value.data) : pdx_load32(value.data);
}

static int64_t signed_of(pdx_bytes value)
{
    uint64_t bits = unsigned_of(value);
    return value.size == sizeof bits ? (int64_t)bits : (int32_t)bits;
}

double pdx_parquet_number(const pdx_parquet_node *leaf, pdx_bytes value)
{
    PDX_ASSERT(pdx_parquet_is_number(leaf) && value.size == leaf->value_bytes);
    if (is_float(leaf))
        return float_of(value);
    return leaf->meaning == PDX_MEANS_UNSIGNED ? (double)unsigned_of(value)
                                               : (double)signed_of(value);
}

/* Takes the fewest digits that give the value back. A whole number has no point, so that ids which
 * a library has turned into floating-point numbers look as they did. */
static pdx_bytes spell_float(pdx_bytes value, char *room)
{
    double number = float_of(value);
    bool wide = value.size == sizeof(double);
    if (!isfinite(number))
        return spelled(room, room);
    if (number == trunc(number) && fabs(number) < 1e18)
        return spell_integer((uint64_t)fabs(number), number < 0, room);
    for (int digits = wide ? 15 : 6; digits <= 17; digits++) {
        (void)snprintf(room, PDX_SPELLING_BYTES, "%.*g", digits, number);
        if ((wide ? strtod(room, NULL) : strtof(room, NULL)) == number)
            break;
    }
    char *comma = strchr(room, ','); /* the decimal point of the caller's locale */
    if (comma != NULL)
        *comma = '.';
    return pdx_string(room);
}

/* `ticks` counts units of 10^-digits seconds after the start of the day `day`, from 1 January 1970.
 * A time that the calendar cannot hold has no text. */
static pdx_bytes spell_time(const pdx_parquet_node *leaf, int64_t day, int64_t ticks,
                            uint32_t digits, char *room)
{
    int64_t second_ticks = 1;
    for (uint32_t i = 0; i < digits; i++)
        second_ticks *= 10;
    int64_t fraction = ticks % second_ticks;
    time_t seconds = day * DAY_SECONDS + ticks / second_ticks - (fraction < 0);
    fraction += fraction < 0 ? second_ticks : 0;
    struct tm time;
    char *at = room;
    if (gmtime_r(&seconds, &time) == NULL)
        return spelled(room, room);
    if (leaf->meaning != PDX_MEANS_TIME)
        at += sprintf(at, "%04ld-%02d-%02dT", time.tm_year + 1900L, time.tm_mon + 1, time.tm_mday);
    if (leaf->meaning == PDX_MEANS_DATE)
        return spelled(room, at - 1);
    at += sprintf(at, "%02d:%02d:%02d", time.tm_hour, time.tm_min, time.tm_sec);
    if (fraction != 0)
        at += sprintf(at, ".%0*" PRId64, (int)digits, fraction);
    if (leaf->meaning == PDX_MEANS_TIMESTAMP && leaf->is_utc)
        *at++ = 'Z';
    return spelled(room, at);
}

static pdx_bytes spell_uuid(pdx_bytes value, char *room)
{
    char *at = room;
    for (size_t i = 0; i < value.size; i++)
        at += sprintf(at, "%s%02x", i >= 4 && i <= 10 && i % 2 == 0 ? "-" : "", value.data[i]);
    return spelled(room, at);
}

/* The timestamps of Impala and Spark: nanoseconds in eight bytes, and the Julian day in four. */
static pdx_bytes spell_int96(const pdx_parquet_node *leaf, pdx_bytes value, char *room)
{
    enum { JULIAN_DAY_OF_1970 = 2440588 };
    return spell_time(leaf, (int64_t)pdx_load32(value.data + 8) - JULIAN_DAY_OF_1970,
                      (int64_t)pdx_load64(value.data), NANOSECOND_DIGITS, room);
}

pdx_bytes pdx_parquet_spell(const pdx_parquet_node *leaf, pdx_bytes value,
                            char room[PDX_SPELLING_BYTES])
{
    PDX_ASSERT(!pdx_parquet_is_string(leaf) && value.size <= PDX_MOST_SPELLED_BYTES);
    if (leaf->meaning == PDX_MEANS_DECIMAL)
        return spell_decimal(leaf, value, room);
    if (is_float(leaf))
        return spell_float(value, room);
    if (!is_integer(leaf))
        return is_uuid(leaf) ? spell_uuid(value, room) : spell_int96(leaf, value, room);
    int64_t number = signed_of(value);
    if (leaf->meaning == PDX_MEANS_DATE)
        return spell_time(leaf, (int32_t)number, 0, 0, room);
    if (is_time(leaf))
        return spell_time(leaf, 0, number, leaf->scale, room);
    bool negative = number < 0 && leaf->meaning != PDX_MEANS_UNSIGNED;
    return spell_integer(negative ? -(uint64_t)number : unsigned_of(value), negative, room);
}
