/* The labels of the WHATWG Encoding Standard (section 4.2, "Names and labels"), and the search for
 * a label in a page.
 *
 * A label stands for the widest decoder of its family, as it does in browsers, because files rely
 * on that: those labelled ISO-8859-1 have the quotation marks of Windows-1252, and those labelled
 * GB2312 have the characters of GBK. The standard refuses the ISO 2022 encodings of Korean and
 * Chinese for the safety of browsers; here they are decoded. iconv has no decoder for its label
 * hz-gb-2312. The table also has a few names that only iconv and uchardet use. */
#include "input/stream/encodings/charsets.h"

#include <stdio.h>

#include "base/ascii.h"

static const struct {
    pdx_charset charset;
    const char *labels; /* separated by commas */
} charsets[] = {
    {{"UTF-8", PDX_BYTES_SINGLE},
     "unicode-1-1-utf-8,unicode11utf8,unicode20utf8,utf-8,utf8,x-unicode20utf8"},
    {{"IBM866", PDX_BYTES_SINGLE}, "866,cp866,csibm866,ibm866"},
    {{"ISO-8859-2", PDX_BYTES_SINGLE},
     "iso-8859-2,iso8859-2,iso88592,iso_8859-2,iso_8859-2:1987,csisolatin2,iso-ir-101,l2,"
     "latin2"},
    {{"ISO-8859-3", PDX_BYTES_SINGLE},
     "iso-8859-3,iso8859-3,iso88593,iso_8859-3,iso_8859-3:1988,csisolatin3,iso-ir-109,l3,"
     "latin3"},
    {{"ISO-8859-4", PDX_BYTES_SINGLE},
     "iso-8859-4,iso8859-4,iso88594,iso_8859-4,iso_8859-4:1988,csisolatin4,iso-ir-110,l4,"
     "latin4"},
    {{"ISO-8859-5", PDX_BYTES_SINGLE},
     "iso-8859-5,iso8859-5,iso88595,iso_8859-5,iso_8859-5:1988,csisolatincyrillic,cyrillic,"
     "iso-ir-144"},
    {{"ISO-8859-6", PDX_BYTES_SINGLE},
     "iso-8859-6,iso8859-6,iso88596,iso_8859-6,iso_8859-6:1987,arabic,asmo-708,csiso88596e,"
     "csiso88596i,csisolatinarabic,ecma-114,iso-8859-6-e,iso-8859-6-i,iso-ir-127"},
    {{"ISO-8859-7", PDX_BYTES_SINGLE},
     "iso-8859-7,iso8859-7,iso88597,iso_8859-7,iso_8859-7:1987,csisolatingreek,ecma-118,"
     "elot_928,greek,greek8,iso-ir-126,sun_eu_greek"},
    {{"ISO-8859-8", PDX_BYTES_SINGLE},
     "iso-8859-8,iso8859-8,iso88598,iso_8859-8,iso_8859-8:1988,csiso88598e,csiso88598i,"
     "csisolatinhebrew,hebrew,iso-8859-8-e,iso-8859-8-i,iso-ir-138,logical,visual"},
    {{"ISO-8859-10", PDX_BYTES_SINGLE},
     "iso-8859-10,iso8859-10,iso885910,csisolatin6,iso-ir-157,l6,latin6"},
    {{"ISO-8859-13", PDX_BYTES_SINGLE}, "iso-8859-13,iso8859-13,iso885913"},
    {{"ISO-8859-14", PDX_BYTES_SINGLE}, "iso-8859-14,iso8859-14,iso885914"},
    {{"ISO-8859-15", PDX_BYTES_SINGLE},
     "iso-8859-15,iso8859-15,iso885915,csisolatin9,iso_8859-15,l9"},
    {{"ISO-8859-16", PDX_BYTES_SINGLE}, "iso-8859-16"},
    {{"KOI8-R", PDX_BYTES_SINGLE}, "cskoi8r,koi,koi8,koi8-r,koi8_r"},
    {{"KOI8-RU", PDX_BYTES_SINGLE}, "koi8-ru,koi8-u"},
    {{"MACINTOSH", PDX_BYTES_SINGLE}, "csmacintosh,mac,macintosh,x-mac-roman"},
    {{"MAC-CYRILLIC", PDX_BYTES_SINGLE}, "x-mac-cyrillic,x-mac-ukrainian"},
    {{"WINDOWS-874", PDX_BYTES_SINGLE},
     "iso-8859-11,iso8859-11,iso885911,dos-874,tis-620,windows-874"},
    {{"WINDOWS-1250", PDX_BYTES_SINGLE}, "cp1250,windows-1250,x-cp1250"},
    {{"WINDOWS-1251", PDX_BYTES_SINGLE}, "cp1251,windows-1251,x-cp1251"},
    {{"WINDOWS-1252", PDX_BYTES_SINGLE},
     "cp1252,windows-1252,x-cp1252,iso-8859-1,iso8859-1,iso88591,iso_8859-1,iso_8859-1:1987,"
     "ansi_x3.4-1968,cp819,csisolatin1,ibm819,iso-ir-100,l1,latin1,"
     "x-user-defined"},
    {{"WINDOWS-1253", PDX_BYTES_SINGLE}, "cp1253,windows-1253,x-cp1253"},
    {{"WINDOWS-1254", PDX_BYTES_SINGLE},
     "cp1254,windows-1254,x-cp1254,iso-8859-9,iso8859-9,iso88599,iso_8859-9,iso_8859-9:1989,"
     "csisolatin5,iso-ir-148,l5,latin5"},
    {{"WINDOWS-1255", PDX_BYTES_SINGLE}, "cp1255,windows-1255,x-cp1255"},
    {{"WINDOWS-1256", PDX_BYTES_SINGLE}, "cp1256,windows-1256,x-cp1256"},
    {{"WINDOWS-1257", PDX_BYTES_SINGLE}, "cp1257,windows-1257,x-cp1257"},
    {{"WINDOWS-1258", PDX_BYTES_SINGLE}, "cp1258,windows-1258,x-cp1258"},
    {{"GB18030", PDX_BYTES_GB18030},
     "chinese,csgb2312,csiso58gb231280,gb18030,gb2312,gb_2312,gb_2312-80,gbk,iso-ir-58,x-gbk,"
     "cp936,euc-cn"},
    {{"BIG5-HKSCS", PDX_BYTES_PAIRS}, "big5,big5-hkscs,cn-big5,csbig5,x-x-big5"},
    {{"CP950", PDX_BYTES_PAIRS}, "cp950"},
    {{"EUC-TW", PDX_BYTES_EUC_TW}, "euc-tw"},
    {{"EUC-JP", PDX_BYTES_EUC_JP}, "cseucpkdfmtjapanese,euc-jp,x-euc-jp,eucjp"},
    {{"ISO-2022-JP-2", PDX_BYTES_JIS}, "csiso2022jp,iso-2022-jp"},
    {{"CP932", PDX_BYTES_SHIFT_JIS},
     "csshiftjis,ms932,ms_kanji,shift-jis,shift_jis,sjis,windows-31j,x-sjis,cp932"},
    {{"CP949", PDX_BYTES_PAIRS},
     "cseuckr,csksc56011987,euc-kr,iso-ir-149,korean,ks_c_5601-1987,ks_c_5601-1989,ksc5601,"
     "ksc_5601,windows-949,cp949,euckr,uhc"},
    {{"ISO-2022-KR", PDX_BYTES_ISO_2022}, "csiso2022kr,iso-2022-kr"},
    {{"ISO-2022-CN-EXT", PDX_BYTES_ISO_2022}, "iso-2022-cn,iso-2022-cn-ext"},
    {{"UTF-16BE", PDX_BYTES_UNITS_16}, "unicodefffe,utf-16be"},
    {{"UTF-16LE", PDX_BYTES_UNITS_16},
     "csunicode,iso-10646-ucs-2,ucs-2,unicode,unicodefeff,utf-16,utf-16le"},
};

pdx_charset pdx_charset_of(const char *label)
{
    pdx_bytes name = pdx_string(label);
    for (size_t i = 0; i < PDX_COUNT_OF(charsets); i++)
        if (pdx_list_place(charsets[i].labels, name) != 0)
            return charsets[i].charset;
    static const struct {
        const char *part;
        pdx_byte_pattern pattern;
    } wide[] = {{"UTF-16", PDX_BYTES_UNITS_16},  {"UTF16", PDX_BYTES_UNITS_16},
                {"UCS-2", PDX_BYTES_UNITS_16},   {"UCS2", PDX_BYTES_UNITS_16},
                {"UNICODE", PDX_BYTES_UNITS_16}, {"UTF-32", PDX_BYTES_UNITS_32},
                {"UTF32", PDX_BYTES_UNITS_32},   {"UCS-4", PDX_BYTES_UNITS_32},
                {"UCS4", PDX_BYTES_UNITS_32}};
    for (size_t i = 0; i < PDX_COUNT_OF(wide); i++)
        if (pdx_find_after(name, wide[i].part).data != NULL)
            return (pdx_charset){label, wide[i].pattern};
    return (pdx_charset){label, PDX_BYTES_SINGLE};
}

static bool is_one_of(const char *set, uint8_t byte)
{
    return byte != 0 && strchr(set, byte) != NULL;
}

/* The label that follows the name of an attribute or parameter, with or without quotes. */
static pdx_bytes label_after(pdx_bytes text)
{
    while (text.size > 0 && (pdx_is_space(text.data[0]) || is_one_of("=\"'", text.data[0])))
        text = pdx_after(text, 1);
    size_t size = 0;
    while (size < PDX_MIN(text.size, PDX_CHARSET_BYTES - 1) &&
           (pdx_is_letter(text.data[size]) || pdx_is_digit(text.data[size]) ||
            is_one_of("-_.:", text.data[size])))
        size++;
    return (pdx_bytes){text.data, size};
}

/* What follows the word that announces the label; `data` is NULL if there is none. Scripts, links
 * and forms have charsets of their own, so in markup only <meta> and <?xml count. */
static pdx_bytes find_declaration(pdx_bytes text)
{
    if (memchr(text.data, '<', text.size) == NULL)
        return pdx_find_after(text, "charset");
    for (pdx_bytes rest = pdx_find_after(text, "<meta"); rest.data != NULL;
         rest = pdx_find_after(rest, "<meta")) {
        pdx_bytes value = pdx_find_after(pdx_cut(&rest, '>'), "charset");
        if (value.data != NULL)
            return value;
    }
    return pdx_starts_with(text, "<?xml") ? pdx_find_after(pdx_cut(&text, '>'), "encoding")
                                          : (pdx_bytes){NULL, 0};
}

bool pdx_declared_charset(pdx_bytes text, char label[PDX_CHARSET_BYTES])
{
    pdx_bytes rest = find_declaration(text);
    pdx_bytes found = rest.data != NULL ? label_after(rest) : pdx_string("");
    /* A page that claims ASCII means Windows-1252. A user who names it means what it says, so these
     * two labels are not in the table. */
    if (pdx_list_place("ascii,us-ascii", found) != 0)
        found = pdx_string("windows-1252");
    (void)snprintf(label, PDX_CHARSET_BYTES, "%.*s", (int)found.size, (const char *)found.data);
    /* A declaration that can be read as ASCII is not in one of the wide encodings. */
    pdx_charset charset = pdx_charset_of(label);
    if (pdx_starts_with(pdx_string(charset.decoder), "utf") ||
        charset.pattern == PDX_BYTES_UNITS_16 || charset.pattern == PDX_BYTES_UNITS_32)
        label[0] = '\0';
    return label[0] != '\0';
}
