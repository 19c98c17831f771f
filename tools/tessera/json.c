/* JSON, as RFC 8259 has it. The command never leaves the C locale, so printf's decimal point is a point. */
#include "tools/tessera/json.h"

#include "base/number.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>

size_t utf8_length(const unsigned char *bytes)
{
    static const uint32_t least_code[] = {[2] = 0x80, [3] = 0x800, [4] = 0x10000};
    if (bytes[0] < 0x80)
        return 1;
    if (bytes[0] < 0xc0 || bytes[0] >= 0xf8)
        return 0;
    const size_t length = 2U + (bytes[0] >= 0xe0) + (bytes[0] >= 0xf0);
    uint32_t code = bytes[0] & 0x7fU >> length;
    for (size_t index = 1; index < length; index++) {
        if ((bytes[index] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (bytes[index] & 0x3fU);
    }
    const bool surrogate = code >= 0xd800 && code <= 0xdfff;
    return code < least_code[length] || code > 0x10ffff || surrogate ? 0 : length;
}

static void print_string(const json *writer, const char *text)
{
    putc_unlocked('"', writer->stream);
    for (const unsigned char *at = (const unsigned char *)text; *at;) {
        const size_t length = utf8_length(at);
        if (length == 0)
            fprintf(writer->stream, "\\ufffd");
        else if (*at == '"' || *at == '\\')
            fprintf(writer->stream, "\\%c", *at);
        else if (*at < ' ')
            fprintf(writer->stream, "\\u%04x", *at);
        else
            fwrite(at, 1, length, writer->stream);
        at += length ? length : 1;
    }
    putc_unlocked('"', writer->stream);
}

static void print_exact_number(const json *writer, double number)
{
    char text[32] = "null";
    for (int digits = DBL_DIG; isfinite(number) && digits <= DBL_DECIMAL_DIG; digits++) {
        const int length = snprintf(text, sizeof text, "%.*g", digits, number);
        double read_back = 0;
        if (tsr_parse_double(text, text + length, &read_back) && read_back == number)
            break;
    }
    fputs(text, writer->stream);
}

static void start_line(const json *writer)
{
    fprintf(writer->stream, "\n%*s", 2 * writer->depth, "");
}

static void start_value(json *writer, const char *key)
{
    if (!writer->stream)
        writer->stream = stdout;
    if (writer->needs_comma)
        fputs(writer->line_depth ? ", " : ",", writer->stream);
    if (writer->depth > 0 && !writer->line_depth)
        start_line(writer);
    if (key) {
        print_string(writer, key);
        fprintf(writer->stream, ": ");
    }
    writer->needs_comma = true;
}

static void open_bracket(json *writer, const char *key, char bracket)
{
    start_value(writer, key);
    putc_unlocked(bracket, writer->stream);
    writer->depth++;
    writer->needs_comma = false;
}

static void close_bracket(json *writer, char bracket)
{
    writer->depth--;
    if (writer->needs_comma && !writer->line_depth)
        start_line(writer);
    if (writer->depth < writer->line_depth)
        writer->line_depth = 0;
    putc_unlocked(bracket, writer->stream);
    writer->needs_comma = true;
    if (writer->depth == 0)
        putc_unlocked('\n', writer->stream);
}

void json_begin_object(json *writer, const char *key)
{
    open_bracket(writer, key, '{');
}

void json_begin_line(json *writer, const char *key)
{
    json_begin_object(writer, key);
    if (!writer->line_depth)
        writer->line_depth = writer->depth;
}

void json_end_object(json *writer)
{
    close_bracket(writer, '}');
}

void json_begin_array(json *writer, const char *key)
{
    open_bracket(writer, key, '[');
}

void json_end_array(json *writer)
{
    close_bracket(writer, ']');
}

void json_string(json *writer, const char *key, const char *text)
{
    start_value(writer, key);
    if (text)
        print_string(writer, text);
    else
        fputs("null", writer->stream);
}

void json_bool(json *writer, const char *key, bool value)
{
    start_value(writer, key);
    fputs(value ? "true" : "false", writer->stream);
}

void json_count(json *writer, const char *key, uint64_t count)
{
    start_value(writer, key);
    fprintf(writer->stream, "%" PRIu64, count);
}

void json_number(json *writer, const char *key, double number)
{
    start_value(writer, key);
    print_exact_number(writer, number);
}

void json_numbers(json *writer, const char *key, const double *numbers, size_t count)
{
    start_value(writer, key);
    putc_unlocked('[', writer->stream);
    for (size_t index = 0; index < count; index++) {
        fputs(index ? ", " : "", writer->stream);
        print_exact_number(writer, numbers[index]);
    }
    putc_unlocked(']', writer->stream);
}

void json_measurement(json *writer, const char *key, double number)
{
    start_value(writer, key);
    if (isfinite(number))
        fprintf(writer->stream, "%.6g", number);
    else
        fprintf(writer->stream, "null");
}
