/* What the sanitizers are to overlook in Mesa. For any test program that draws with OpenGL. */
#define HOOK __attribute__((visibility("default"))) const char *

HOOK __lsan_default_suppressions(void);
HOOK __tsan_default_suppressions(void);

/* OSMesa never frees the 160 bytes that describe a context's window. */
HOOK __lsan_default_suppressions(void)
{
    return "leak:libOSMesa.so\n";
}

/* llvmpipe hands fences and scenes between its threads by atomics, which the sanitizer cannot see in a library. */
HOOK __tsan_default_suppressions(void)
{
    return "race:swrast_dri.so\nrace:libgallium\nrace:libOSMesa.so\n";
}
