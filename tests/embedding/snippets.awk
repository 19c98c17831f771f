# Prints the C blocks of a Markdown page, so that the compiler's messages point into the page.
/^```/ { inside = ($0 == "```c"); if (inside) printf "#line %d \"%s\"\n", NR + 1, FILENAME; next }
inside
