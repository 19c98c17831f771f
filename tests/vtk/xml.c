/* VTK's XML formats: every encoding of an array, pieces, and damage. */
#include "tests/vtk/checks.h"

#include <lz4.h>
#include <zlib.h>

enum { APPENDED = 1, RAW = 2, WIDE = 4, BIG = 8, JOINED = 16, ZLIB = 32, LZ4 = 64, BLOCK_BYTES = 16 };

static void put_encoded(contents *file, const contents *data, int style)
{
    static const char alphabet[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    if (style & RAW)
        put_bytes(file, data->bytes, data->size);
    for (size_t at = 0; !(style & RAW) && at < data->size; at += 3) {
        uint32_t bits = 0;
        for (size_t i = 0; i < 3; i++)
            bits = bits << 8 | (at + i < data->size ? (uint8_t)data->bytes[at + i] : 0);
        for (size_t i = 0; i < 4; i++)
            put_text(file, "%c", at + i <= data->size ? alphabet[bits >> (18 - 6 * i) & 63] : '=');
    }
}

static void put_binary(contents *file, const contents *values, int style)
{
    contents header = {.big_endian = style & BIG}, body = {0};
    const size_t word = style & WIDE ? 8 : 4;
    if (style < ZLIB) {
        put_integer(&header, (int64_t)values->size, word);
        put_bytes(&body, values->bytes, values->size);
    } else {
        put_integer(&header, (int64_t)tsr_divide_up(values->size, BLOCK_BYTES), word);
        put_integer(&header, BLOCK_BYTES, word);
        put_integer(&header, (int64_t)values->size % BLOCK_BYTES, word);
    }
    for (size_t at = 0; style >= ZLIB && at < values->size; at += BLOCK_BYTES) {
        char packed[128];
        uLongf size = sizeof packed;
        const size_t bytes = TSR_MIN(BLOCK_BYTES, values->size - at);
        if (style & ZLIB)
            compress((Bytef *)packed, &size, (Bytef *)values->bytes + at, bytes);
        else
            size = (uLongf)LZ4_compress_default(values->bytes + at, packed, (int)bytes, sizeof packed);
        put_integer(&header, (int64_t)size, word);
        put_bytes(&body, packed, size);
    }
    if (style & JOINED)
        put_bytes(&header, body.bytes, body.size);
    put_encoded(file, &header, style);
    if (!(style & JOINED))
        put_encoded(file, &body, style);
    contents_free(&header);
    contents_free(&body);
}

/* A quad of 2 by 3, with a value at each corner. */
static void write_quad(contents *file, int style)
{
    static const struct {
        const char *before, *type, *name;
        size_t bytes, count;
        int values[12];
    } arrays[] = {
        {"<Points>", "Float32", "P\" NumberOfComponents=\"3", 0, 12, {0, 0, 0, 2, 0, 0, 2, 3, 0, 0, 3, 0}},
        {"</Points><Polys>", "Int64", "connectivity", 8, 4, {0, 1, 2, 3}},
        {"", "UInt8", "offsets", 1, 1, {4}},
        {"</Polys><PointData>", "Int16", "a &gt; b", 2, 4, {-300, 0, 60, 300}},
    };
    contents appended = {0};
    put_text(file,
             "<?xml version='1.0'?>\n<!-- it's > -->\n<VTKFile type='PolyData' byte_order='%sEndian' "
             "header_type='UInt%d' compressor='%s'><PolyData><Piece NumberOfPoints='4' NumberOfPolys='1'>",
             style & BIG ? "Big" : "Little", style & WIDE ? 64 : 32,
             style & ZLIB  ? "vtkZLibDataCompressor"
             : style & LZ4 ? "vtkLZ4DataCompressor"
                           : "");
    for (size_t i = 0; i < TSR_COUNT(arrays); i++) {
        contents values = {.big_endian = style & BIG};
        for (size_t at = 0; at < arrays[i].count; at++)
            if (arrays[i].bytes)
                put_integer(&values, arrays[i].values[at], arrays[i].bytes);
            else
                put_float(&values, (float)arrays[i].values[at]);
        put_text(file, "%s<DataArray type='%s' Name=\"%s\" format='%s' offset='%zu'>\n ", arrays[i].before,
                 arrays[i].type, arrays[i].name, style & APPENDED ? "appended" : "binary", appended.size);
        put_binary(style & APPENDED ? &appended : file, &values, style);
        put_text(file, "\n<InformationKey><Value>1</Value></InformationKey></DataArray>");
        contents_free(&values);
    }
    put_text(file, "</PointData></Piece></PolyData>");
    if (style & APPENDED) {
        put_text(file, "<AppendedData encoding='%s'>\n _", style & RAW ? "raw" : "base64");
        put_bytes(file, appended.bytes, appended.size);
        put_text(file, "</AppendedData>");
    }
    put_text(file, "</VTKFile>");
    contents_free(&appended);
}

static void every_encoding_gives_the_same_quad(void **state)
{
    (void)state;
    for (int style = 0; style < ZLIB + LZ4; style++) {
        if (style & RAW && !(style & APPENDED))
            continue;
        contents file = {0};
        write_quad(&file, style);
        tsr_geometry geometry = read_contents("quad", &file);
        assert_memory_equal(values_of(&geometry, "a > b", false, 1), ((float[]){-300, 0, 60, 300}), 16);
        assert_surface(geometry, 2, 6);
    }
}

static void damaged_binary_data_is_refused(void **state)
{
    (void)state;
    contents file = {0};
    write_quad(&file, APPENDED | RAW | ZLIB);
    const size_t end = file.size - strlen("</AppendedData></VTKFile>");
    for (size_t size = 60; size < end; size += 7) {
        save("cut.vtp", file.bytes, size);
        assert_unreadable("cut.vtp", TSR_ERROR_FORMAT, "cut short");
    }
    file.bytes[end - 1] ^= 1;
    save("flipped.vtp", file.bytes, file.size);
    assert_unreadable("flipped.vtp", TSR_ERROR_FORMAT, "array 'a > b': compressed block 0 is damaged");
    strstr(file.bytes, "\n _")[3 + 7] = 0x40; /* blocks of a gigabyte */
    save("bomb.vtp", file.bytes, file.size);
    assert_unreadable("bomb.vtp", TSR_ERROR_FORMAT, "cannot hold");
    contents_free(&file);
}

#define ARRAY(name, values) "<DataArray type='Int32' Name='" name "' format='ascii'>" values "</DataArray>"
#define PIECE(rest)                                                                                                    \
    "<Piece NumberOfPoints='3' NumberOfPolys='1' NumberOfVerts='1'><Points>" ARRAY(                                    \
        "p", "0 0 0 2 0 0 0 1 0") "</Points><Polys>" ARRAY("connectivity", "0 1 2")                                    \
        ARRAY("offsets", "3") "</Polys><Verts>" ARRAY("connectivity", "2") ARRAY("offsets", "1") "</Verts>" rest       \
                                                                                                 "</Piece>"
#define FILE_OF(type, body) "<VTKFile type='" type "'><" type ">" body "</" type "></VTKFile>"

static void pieces_are_joined_with_their_fields(void **state)
{
    (void)state;
    assert_surface(
        read_text("two.vtp", FILE_OF("PolyData", PIECE("") PIECE("<CellData>" ARRAY("c", "5 6") "</CellData>"))), 2, 2);
    tsr_geometry geometry =
        read_text("all.pvtp", FILE_OF("PPolyData", "<Piece Source='two.vtp'/><Piece Source='./two.vtp'/>"));
    const float *values = values_of(&geometry, "c", true, 1);
    for (size_t i = 0; i < 8; i++)
        assert_true(i % 2 ? values[i] == (i < 4 ? 6 : 5) : isnan(values[i]));
    assert_memory_equal(geometry.points.data, ((uint32_t[]){2, 5, 8, 11}), 16);
    assert_surface(geometry, 4, 4);
}

static void what_is_not_supported_is_named(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"<!DOCTYPE a [<!ENTITY e 'text'>]><VTKFile type='&e;'/>", "DOCTYPE"},
        {FILE_OF("ImageData", ""), "volume"},
        {FILE_OF("HyperTreeGrid", ""), "HyperTreeGrid"},
        {FILE_OF("PPolyData", "<Piece Source='scheme://nowhere.invalid/a.vtp'/>"), "scheme://"},
        {"<VTKFile type='PolyData' compressor='vtkLZMADataCompressor'><PolyData/></VTKFile>", "LZMA"},
    };
    for (size_t i = 0; i < TSR_COUNT(cases); i++)
        assert_refused("odd.vtp", cases[i][0], TSR_ERROR_UNSUPPORTED, cases[i][1]);
    assert_refused("bad.vtp", "<VTKFile>\n<a>\n</b>", TSR_ERROR_FORMAT, "line 3");
    assert_refused("bad.vtp", FILE_OF("PolyData", "<Piece NumberOfPoints='3'/>"), TSR_ERROR_FORMAT, "missing");
    assert_refused("bad.pvtp", FILE_OF("PPolyData", "<Piece Source='absent.vtp'/>"), TSR_ERROR_IO, "absent.vtp");
    contents deep = {0};
    for (int depth = 0; depth <= TSR_MAX_NESTING; depth++)
        put_text(&deep, "<VTKFile>");
    assert_refused("deep.vtp", deep.bytes, TSR_ERROR_LIMIT, "nested");
    contents_free(&deep);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_encoding_gives_the_same_quad),
        cmocka_unit_test(damaged_binary_data_is_refused),
        cmocka_unit_test(pieces_are_joined_with_their_fields),
        cmocka_unit_test(what_is_not_supported_is_named),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, leave_scratch_folder);
}
