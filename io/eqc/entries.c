/* Finding entries in the tree. */
#include "io/eqc/entries.h"

#include <stdio.h>

void tsr_eqc_prefix_line(tsr_error *error, uint32_t line)
{
    char subject[24];
    snprintf(subject, sizeof subject, "line %u", line);
    tsr_error_prefix(error, subject);
}

static const tsr_eqc_entry *first_from(const tsr_eqc_entry *entry, const char *name)
{
    while (entry && !tsr_eqc_is(entry, name))
        entry = entry->next;
    return entry;
}

const tsr_eqc_entry *tsr_eqc_first(const tsr_eqc_entry *block, const char *name)
{
    return block ? first_from(block->first, name) : NULL;
}

const tsr_eqc_entry *tsr_eqc_next(const tsr_eqc_entry *entry)
{
    return entry ? first_from(entry->next, entry->keyword->name) : NULL;
}

const tsr_eqc_entry *tsr_eqc_find(const tsr_eqc_entry *block, const char *name)
{
    const tsr_eqc_entry *last = NULL;
    TSR_EQC_EACH (entry, block, name)
        last = entry;
    return last;
}

const tsr_eqc_entry *tsr_eqc_find_within(const tsr_eqc_entry *block, const char *inner, const char *name)
{
    const tsr_eqc_entry *last = NULL;
    TSR_EQC_EACH (within, block, inner)
        TSR_EQC_EACH (entry, within, name)
            last = entry;
    return last;
}

double tsr_eqc_number(const tsr_eqc_entry *block, const char *name, double otherwise)
{
    const tsr_eqc_entry *entry = tsr_eqc_find(block, name);
    return entry ? entry->numbers[0] : otherwise;
}

tsr_word tsr_eqc_name(const tsr_eqc_entry *block)
{
    const tsr_eqc_entry *name = tsr_eqc_find(block, "name");
    return name ? name->text : tsr_word_of("");
}

uint32_t tsr_eqc_eyes(const tsr_eqc_entry *block)
{
    const tsr_eqc_entry *eye = tsr_eqc_find(block, "eye");
    return eye ? eye->bits : TSR_EQC_ALL_EYES;
}

bool tsr_eqc_says(const tsr_eqc_entry *entry, const char *words)
{
    return entry && entry->text.length && !entry->is_quoted && tsr_word_among(entry->text, words);
}

bool tsr_eqc_same_text(tsr_word a, tsr_word b)
{
    return a.length == b.length && memcmp(a.letters, b.letters, a.length) == 0;
}

const tsr_eqc_entry *tsr_eqc_referred(const tsr_eqc_entry *block, const tsr_eqc_entry *reference)
{
    uint32_t index = 0;
    TSR_EQC_EACH (entry, block, reference->keyword->name)
        if (reference->is_quoted ? tsr_eqc_same_text(tsr_eqc_name(entry), reference->text)
                                 : index++ == reference->numbers[0])
            return entry;
    return NULL;
}

tsr_status tsr_eqc_fail_dangling(const tsr_eqc_entry *reference, tsr_error *error)
{
    if (reference->is_quoted)
        return tsr_eqc_fail(error, TSR_ERROR_FORMAT, reference->line, "there is no %s named \"%.*s\"",
                            reference->keyword->name, TSR_QUOTE(reference->text));
    return tsr_eqc_fail(error, TSR_ERROR_FORMAT, reference->line, "there is no %s %.0f, counting from 0",
                        reference->keyword->name, reference->numbers[0]);
}

tsr_status tsr_eqc_resolve(const tsr_eqc_entry *block, const tsr_eqc_entry *reference, const tsr_eqc_entry **found,
                           tsr_error *error)
{
    *found = tsr_eqc_referred(block, reference);
    return *found ? TSR_OK : tsr_eqc_fail_dangling(reference, error);
}
