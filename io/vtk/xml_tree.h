/* The elements of a VTK XML file, with the places of their data in the source. */
#ifndef TSR_IO_VTK_XML_TREE_H
#define TSR_IO_VTK_XML_TREE_H

#include "base/error.h"
#include "io/source.h"

typedef struct tsr_xml_element {
    char *strings;           /* its name, then its attributes' names and values, and an empty one */
    size_t descendant_count; /* they follow it in the tree's array */
    uint64_t text, text_end; /* the first run that is not blank; for AppendedData, the rest of the file */
} tsr_xml_element;

typedef struct tsr_xml_tree {
    tsr_xml_element *elements; /* in the file's order, from the root, VTKFile */
    size_t count, capacity;
} tsr_xml_tree;

/* The tree must be freed even if this fails. */
tsr_status tsr_xml_parse(const tsr_source *source, tsr_progress *progress, tsr_xml_tree *tree, tsr_error *error);
void tsr_xml_free(tsr_xml_tree *tree);

/* The next child of that name, or of any for NULL, after the child `after`, which is NULL at first. NULL if there is no
 * more, or no parent. */
const tsr_xml_element *tsr_xml_child(const tsr_xml_element *parent, const char *name, const tsr_xml_element *after);

const char *tsr_xml_attribute(const tsr_xml_element *element, const char *name, const char *otherwise);
bool tsr_xml_has(const tsr_xml_element *element, const char *name, const char *value);

/* An attribute of exactly `count` whole numbers. If it is absent, the values stay as they are. */
tsr_status tsr_xml_integers(const tsr_xml_element *element, const char *name, size_t count, int64_t *values,
                            tsr_error *error);

/* Likewise, for one that is not negative. */
tsr_status tsr_xml_count(const tsr_xml_element *element, const char *name, uint64_t *count, tsr_error *error);

/* The time of a collection's DataSet, which is zero if it names none. */
tsr_status tsr_xml_time(const tsr_xml_element *dataset, double *time, tsr_error *error);

#endif
