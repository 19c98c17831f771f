/* Help, made from the tables of commands and options. */
#include "tools/tessera/help.h"

#include "tools/tessera/messages.h"
#include "tools/tessera/options.h"

#include <stdio.h>

static void print_names(name_list *names)
{
    for (size_t index = 0; names(index); index++)
        printf("%s%s", index ? ", " : "", names(index));
}

static void print_formats(void)
{
    printf(
        "A FILE holds triangles, lines, points or a volume, or is a generated scene such as demo:iso:1M.\nFormats: ");
    print_names(tsr_format_name);
    printf(".\n");
}

static const char *call_of(bool in_job)
{
    return in_job ? "mpirun -n N tessera-mpi" : "tessera";
}

static const char *const *examples_of(const command *entry, bool in_job)
{
    return in_job ? entry->examples_across : entry->examples;
}

static void print_examples(const command *entry, size_t most, bool in_job)
{
    const char *const *examples = examples_of(entry, in_job);
    for (size_t index = 0; index < most && examples[index]; index++)
        printf("  %s %s %s\n", call_of(in_job), entry->name, examples[index]);
}

void print_overview(bool in_job)
{
    printf("Tessera draws large meshes with every core of %s.\n\n"
           "Usage: %s COMMAND [FILE...] [OPTION...]\n"
           "       %s COMMAND --help\n"
           "       %s --version\n\nCommands:\n",
           in_job ? "an MPI job" : "this machine", call_of(in_job), program_name(in_job), program_name(in_job));
    for (const command *entry = command_table; entry < command_table + command_count; entry++)
        if (*examples_of(entry, in_job))
            printf("  %-10s%s\n", entry->name, entry->summary);
    printf("\n");
    print_formats();
    printf("\nExamples:\n");
    for (size_t index = 0; index < command_count; index++)
        print_examples(&command_table[index], 1, in_job);
    printf("\nExit status: 0 done, 1 failed, 2 wrong usage.\n");
}

static void print_option(const option *entry)
{
    enum { HELP_COLUMN = 29 };
    int width = printf("  ");
    if (entry->short_name)
        width += printf("%s, ", entry->short_name);
    width += printf("%s %s", entry->name, entry->value_name ? entry->value_name : "");
    printf("%*s%s", width < HELP_COLUMN ? HELP_COLUMN - width : 1, "", entry->help);
    if (entry->names) {
        printf(": ");
        print_names(entry->names);
    }
    if (entry->default_text)
        printf(" (default: %s)", entry->default_text);
    printf("\n");
}

void print_command_help(const command *chosen, bool in_job)
{
    static const char *const files[] = {
        [ONE_FILE] = " FILE", [MANY_FILES] = " FILE...", [OPTIONAL_FILE] = " [FILE]", [NO_FILE] = ""};
    printf("Usage: %s %s%s [OPTION...]\n\n%s\n", call_of(in_job), chosen->name, files[chosen->files],
           chosen->description);
    if (chosen->files != NO_FILE)
        print_formats();

    const char *unprinted_topic = NULL;
    for (const option *entry = option_table; entry < option_table + option_count; entry++) {
        if (entry->topic)
            unprinted_topic = entry->topic;
        if (!(entry->commands & chosen->bit) || (in_job && entry->why_not_across))
            continue;
        if (unprinted_topic)
            printf("\n%s:\n", unprinted_topic);
        unprinted_topic = NULL;
        print_option(entry);
    }

    if (chosen->print_more_help)
        chosen->print_more_help();

    printf("\nExamples:\n");
    print_examples(chosen, MAX_EXAMPLES, in_job);
}
