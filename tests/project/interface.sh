# shellcheck shell=bash
# What the project shows to the outside: symbols, headers, and an installed command.

test_the_library_exports_exactly_what_the_headers_declare() {
    need_program nm
    cat "$SOURCE_DIR"/include/tessera/*.h | tr '\n' ' ' | grep -oP '\bTSR_API [\w *]*?\Ktsr_\w+(?=\()' | sort >declared
    grep -qx tsr_version declared
    nm --dynamic --defined-only "$LIBRARY" | awk '{print $3}' | sort >exported
    diff declared exported
}

# compile_each_header COMPILER [FLAG...]
compile_each_header() {
    local header
    for header in "$SOURCE_DIR"/include/tessera/*.h; do
        printf '#include <tessera/%s>\n' "${header##*/}" "${header##*/}" |
            "$@" -pedantic-errors -Wall -Wextra -Werror -fsyntax-only -I "$SOURCE_DIR/include" -
    done
}

test_each_public_header_compiles_alone_as_c11() {
    compile_each_header "$CC" -x c -std=c11
}

test_each_public_header_compiles_alone_as_cxx() {
    need_program c++
    compile_each_header c++ -x c++ -std=c++11
}

test_an_installed_command_runs_from_any_prefix() {
    [[ $BINDIR != /* ]] || skip "this build installs to an absolute folder"
    DESTDIR='' "$CMAKE" --install "$BUILD_DIR" --prefix "$PWD/first" >/dev/null
    mv first 'moved prefix'
    expect_part "$(ldd "moved prefix/$BINDIR/tessera")" "moved prefix/"
    "moved prefix/$BINDIR/tessera" render demo:iso:1k --size 32x24 -o picture.png
    [[ -s picture.png ]]
}
