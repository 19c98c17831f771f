/* Words of ASCII text, compared without regard to case or locale. */
#ifndef TSR_IO_WORDS_H
#define TSR_IO_WORDS_H

#include <stdbool.h>
#include <stddef.h>
#include <string.h>

typedef struct tsr_word {
    const char *letters;
    size_t length;
} tsr_word;

/* The arguments for "%.*s" that quote a word in a message. */
#define TSR_QUOTE(word) (int)((word).length < 40 ? (word).length : 40), (word).letters

/* Blanks, line ends and other control characters. */
static inline bool tsr_is_space(char letter)
{
    return (unsigned char)letter <= ' ';
}

static inline char tsr_lower(char letter)
{
    return (char)(letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter);
}

static inline bool tsr_is_letter(char letter)
{
    return tsr_lower(letter) >= 'a' && tsr_lower(letter) <= 'z';
}

/* -1 for a letter that is no hexadecimal digit. */
static inline int tsr_hex_value(char letter)
{
    const char *digits = "0123456789abcdef", *found = letter ? strchr(digits, tsr_lower(letter)) : NULL;
    return found ? (int)(found - digits) : -1;
}

/* `name` is in small letters. */
static inline bool tsr_word_starts(tsr_word word, const char *name)
{
    const size_t length = strlen(name);
    if (word.length < length)
        return false;
    for (size_t at = 0; at < length; at++)
        if (tsr_lower(word.letters[at]) != name[at])
            return false;
    return true;
}

static inline bool tsr_word_is(tsr_word word, const char *name)
{
    return word.length == strlen(name) && tsr_word_starts(word, name);
}

static inline tsr_word tsr_word_of(const char *text)
{
    return (tsr_word){text, strlen(text)};
}

static inline tsr_word tsr_word_trimmed_left(tsr_word word)
{
    while (word.length && tsr_is_space(*word.letters))
        word.letters++, word.length--;
    return word;
}

static inline tsr_word tsr_word_trimmed(tsr_word word)
{
    while (word.length && tsr_is_space(word.letters[word.length - 1]))
        word.length--;
    return tsr_word_trimmed_left(word);
}

static inline tsr_word tsr_word_unquoted(tsr_word word)
{
    const bool quoted = word.length >= 2 && *word.letters == '"' && word.letters[word.length - 1] == '"';
    return quoted ? (tsr_word){word.letters + 1, word.length - 2} : word;
}

/* Takes the first word off the front of `rest`. It is empty if there is none. */
static inline tsr_word tsr_word_take(tsr_word *rest)
{
    size_t start = 0;
    while (start < rest->length && tsr_is_space(rest->letters[start]))
        start++;
    size_t end = start;
    while (end < rest->length && !tsr_is_space(rest->letters[end]))
        end++;
    const tsr_word word = {rest->letters + start, end - start};
    *rest = (tsr_word){rest->letters + end, rest->length - end};
    return word;
}

/* Takes the first line off the front of `rest`, with the LF, CR or CRLF that ends it. */
static inline tsr_word tsr_line_take(tsr_word *rest)
{
    size_t end = 0;
    while (end < rest->length && rest->letters[end] != '\n' && rest->letters[end] != '\r')
        end++;
    end += end + 1 < rest->length && rest->letters[end] == '\r' && rest->letters[end + 1] == '\n';
    end += end < rest->length;
    const tsr_word line = {rest->letters, end};
    *rest = (tsr_word){rest->letters + end, rest->length - end};
    return line;
}

/* Whether the word is among the blank-separated `names`. */
static inline bool tsr_word_among(tsr_word word, const char *names)
{
    tsr_word rest = {names, strlen(names)};
    for (tsr_word name; (name = tsr_word_take(&rest)).length;) {
        size_t same = 0;
        while (same < name.length && same < word.length && tsr_lower(word.letters[same]) == name.letters[same])
            same++;
        if (same == name.length && same == word.length)
            return true;
    }
    return false;
}

#endif
