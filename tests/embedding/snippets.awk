# Prints the C blocks of Markdown pages, so that the compiler's messages point into them.
/^```/ { inside = ($0 == "```c"); if (inside) printf "#line %d \"%s\"\n", FNR + 1, FILENAME; next }
inside
