/* The command line's grammar: files and options in any order, `--name value` or `--name=value`, and `--`.
 *
 * getopt_long would accept abbreviations, which stop working when a later release adds an option. */
#include "tools/tessera/arguments.h"

#include "base/error.h"
#include "tools/tessera/options.h"
#include "tools/tessera/suggest.h"

#include <stdio.h>
#include <string.h>

typedef struct parser {
    const command *chosen;
    char **next_word;
    settings *asked;
    bool given[MAX_OPTIONS];
} parser;

static const option *find_option(const char *name)
{
    for (const option *entry = option_table; entry < option_table + option_count; entry++)
        if (strcmp(name, entry->name) == 0 || (entry->short_name && strcmp(name, entry->short_name) == 0))
            return entry;
    return NULL;
}

static tsr_status fail_unknown_option(const command *chosen, const char *name, tsr_error *error)
{
    if (nearest_name(name, option_name))
        return fail_with_suggestion("option", name, option_name, error);
    return tsr_fail(error, TSR_ERROR_ARGUMENT, "unknown option '%s'; see 'tessera %s --help'", name, chosen->name);
}

static tsr_status store(const option *entry, const char *text, settings *asked, tsr_error *error)
{
    if (entry->parse(entry, text, (char *)asked + entry->field_offset, error) == TSR_OK)
        return TSR_OK;
    tsr_error_prefix(error, entry->name);
    return TSR_ERROR_ARGUMENT;
}

static tsr_status store_defaults(const command *chosen, settings *asked, tsr_error *error)
{
    for (const option *entry = option_table; entry < option_table + option_count; entry++)
        if (entry->default_text && entry->commands & chosen->bit)
            TSR_TRY(store(entry, entry->default_text, asked, error));
    return TSR_OK;
}

static bool is_all_digits(const char *word)
{
    return word && *word && !word[strspn(word, "0123456789")];
}

/* FNV-1a, with the text's end. */
static void add_to_fingerprint(settings *asked, const char *text)
{
    do
        asked->fingerprint = (asked->fingerprint ^ (uint8_t)*text) * 16777619U + 1;
    while (*text++);
}

static void note_for_ranks(settings *asked, const option *entry, const char *text)
{
    if (entry->why_not_across && !asked->not_across)
        asked->not_across = entry;
    if (entry->may_differ)
        return;
    add_to_fingerprint(asked, entry->name);
    add_to_fingerprint(asked, text ? text : "");
}

static tsr_status parse_option(parser *state, const char *word, tsr_error *error)
{
    char name[64];
    const char *equals = strchrnul(word, '=');
    snprintf(name, sizeof name, "%.*s", (int)(equals - word), word);
    const option *entry = find_option(name);
    if (!entry)
        return fail_unknown_option(state->chosen, name, error);
    if (!(entry->commands & state->chosen->bit))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "%s does not apply to 'tessera %s'", name, state->chosen->name);

    const char *text = *equals ? equals + 1 : NULL;
    if (entry->bare_text && !text && !is_all_digits(*state->next_word))
        text = entry->bare_text;
    if (entry->value_name && !text) {
        /* One dash may start a negative number; two start the next option. */
        if (!*state->next_word || strncmp(*state->next_word, "--", 2) == 0)
            return tsr_fail(error, TSR_ERROR_ARGUMENT, "%s needs a value: %s %s", name, name, entry->value_name);
        text = *state->next_word++;
    }
    state->given[entry - option_table] = true;
    note_for_ranks(state->asked, entry, text);
    return store(entry, text, state->asked, error);
}

static tsr_status check_combinations(const parser *state, tsr_error *error)
{
    for (size_t index = 0; index < option_count; index++) {
        const option *entry = &option_table[index];
        if (state->given[index] && entry->needs && !state->given[find_option(entry->needs) - option_table])
            return tsr_fail(error, TSR_ERROR_ARGUMENT, "%s goes only with %s", entry->name, entry->needs);
        for (size_t other = 0; state->given[index] && other < MAX_EXCLUSIONS && entry->excludes[other]; other++)
            if (state->given[find_option(entry->excludes[other]) - option_table])
                return tsr_fail(error, TSR_ERROR_ARGUMENT, "%s and %s contradict each other; give one of them",
                                entry->name, entry->excludes[other]);
    }
    return TSR_OK;
}

static tsr_status check_files(const command *chosen, const settings *asked, tsr_error *error)
{
    if (asked->file_count > 0 && chosen->files == NO_FILE)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "%s takes no FILE, and '%s' is one", chosen->name, asked->files[0]);
    if (asked->file_count == 0 && (chosen->files == ONE_FILE || chosen->files == MANY_FILES))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "%s needs a FILE; try 'tessera %s demo:iso:1M'", chosen->name,
                        chosen->name);
    if (asked->file_count > 1 && chosen->files != MANY_FILES)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "%s takes one FILE, and '%s' is a second", chosen->name,
                        asked->files[1]);
    for (size_t index = 0; index < asked->file_count; index++)
        if (!*asked->files[index])
            return tsr_fail(error, TSR_ERROR_ARGUMENT, "expected a FILE, not an empty name");
    return TSR_OK;
}

tsr_status parse_arguments(const command *chosen, char **words, settings *asked, tsr_error *error)
{
    *asked = (settings){.files = words};
    TSR_TRY(store_defaults(chosen, asked, error));

    parser state = {.chosen = chosen, .next_word = words, .asked = asked};
    bool only_files = false;
    while (*state.next_word && !asked->help) {
        char *word = *state.next_word++;
        if (only_files || word[0] != '-')
            asked->files[asked->file_count++] = word;
        else if (strcmp(word, "--") == 0)
            only_files = true;
        else
            TSR_TRY(parse_option(&state, word, error));
    }
    if (asked->help)
        return TSR_OK;
    for (size_t index = 0; index < asked->file_count; index++)
        add_to_fingerprint(asked, asked->files[index]);
    asked->size_was_typed = state.given[find_option("--size") - option_table];
    TSR_TRY(check_combinations(&state, error));
    return check_files(chosen, asked, error);
}
