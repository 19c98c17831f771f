/* What the sanitizers are to overlook in Mesa, LLVM and Vulkan's validation layer, which are not instrumented.
 * Only sanitized builds link it. */
#define HOOK __attribute__((visibility("default")))

HOOK const char *__lsan_default_suppressions(void);
HOOK const char *__lsan_default_options(void);
HOOK const char *__tsan_default_suppressions(void);
HOOK int dlclose(void *library);

/* OSMesa never frees what describes a context's window. Vulkan's drivers and layers leak by themselves, and any of
 * their objects that Tessera leaves, validation reports. Their stacks may end at C++'s `new`, which Tessera never
 * calls. */
HOOK const char *__lsan_default_suppressions(void)
{
    return "leak:libOSMesa.so\nleak:libvulkan_\nleak:libVkLayer_\nleak:libstdc++\n";
}

/* Tests read the command's stderr. */
HOOK const char *__lsan_default_options(void)
{
    return "print_suppressions=0";
}

/* They hand work between threads by atomics, which the sanitizer cannot see. */
HOOK const char *__tsan_default_suppressions(void)
{
    return "race:swrast_dri.so\nrace:libgallium\nrace:libOSMesa.so\nrace:libvulkan_lvp.so\nrace:libLLVM\nrace:"
           "libVkLayer_\n";
}

/* Drivers stay loaded. Else what their globals hold would seem leaked, by code that no longer has a name. */
HOOK int dlclose(void *library)
{
    (void)library;
    return 0;
}
