/* Help, made from the tables of commands and options. */
#include "tools/tessera/help.h"

#include "tools/tessera/options.h"

#include <stdio.h>

static void print_names(name_list *names)
{
    for (size_t index = 0; names(index); index++)
        printf("%s%s", index ? ", " : "", names(index));
}

static void print_formats(void)
{
    printf("A FILE holds triangles, lines or points (");
    print_names(tsr_format_name);
    printf("),\nor is a generated mesh such as demo:iso:1M.\n");
}

static void print_example(const command *entry, size_t index)
{
    printf("  tessera %s %s\n", entry->name, entry->examples[index]);
}

void print_overview(void)
{
    printf("Tessera draws large meshes with every core of this machine.\n\n"
           "Usage: tessera COMMAND [FILE...] [OPTION...]\n"
           "       tessera COMMAND --help\n"
           "       tessera --version\n\nCommands:\n");
    for (size_t index = 0; index < command_count; index++)
        printf("  %-10s%s\n", command_table[index].name, command_table[index].summary);
    printf("\n");
    print_formats();
    printf("\nExamples:\n");
    for (size_t index = 0; index < command_count; index++)
        print_example(&command_table[index], 0);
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

void print_command_help(const command *chosen)
{
    static const char *const files[] = {
        [ONE_FILE] = " FILE", [MANY_FILES] = " FILE...", [OPTIONAL_FILE] = " [FILE]", [NO_FILE] = ""};
    printf("Usage: tessera %s%s [OPTION...]\n\n%s\n", chosen->name, files[chosen->files], chosen->description);
    if (chosen->files != NO_FILE)
        print_formats();

    const char *unprinted_topic = NULL;
    for (const option *entry = option_table; entry < option_table + option_count; entry++) {
        if (entry->topic)
            unprinted_topic = entry->topic;
        if (!(entry->commands & chosen->bit))
            continue;
        if (unprinted_topic)
            printf("\n%s:\n", unprinted_topic);
        unprinted_topic = NULL;
        print_option(entry);
    }

    if (chosen->print_more_help)
        chosen->print_more_help();

    printf("\nExamples:\n");
    for (size_t index = 0; index < MAX_EXAMPLES && chosen->examples[index]; index++)
        print_example(chosen, index);
}
