# shellcheck shell=bash
# What the project shows to the outside: symbols, headers, and an installed command.

# expect_exports LIBRARY FOLDER SYMBOL: it exports what the folder's headers declare, such as that symbol.
expect_exports() {
    need_program nm
    cat "$2"/tessera/*.h | tr '\n' ' ' | grep -oP '\bTSR_API [\w *]*?\Ktsr_\w+(?=\()' | sort >declared
    grep -qx "$3" declared
    nm --dynamic --defined-only "$1" | awk '{print $3}' | sort >exported
    diff declared exported
}

test_the_library_exports_exactly_what_the_headers_declare() {
    expect_exports "$LIBRARY" "$SOURCE_DIR/include" tsr_version
}

test_mpi_has_a_library_and_a_header_of_its_own() {
    [[ $(ldd "$LIBRARY" "$TESSERA" | grep '=>' | cut -d = -f 1) != *mpi* ]] || fail "libtessera or tessera links MPI"
    [[ ${MPI_LIBRARY:-} ]] || skip "MPI was not found"
    expect_exports "$MPI_LIBRARY" "$SOURCE_DIR/mpi/include" tsr_mpi_ranks_create
    local language
    for language in c:c11 c++:c++11; do
        printf '#include <tessera/%s>\n' mpi.h mpi.h |
            "$MPICC" -x "${language%:*}" -std="${language#*:}" -DOMPI_SKIP_MPICXX -DMPICH_SKIP_MPICXX -pedantic-errors \
                -Wall -Wextra -Werror -fsyntax-only -I "$SOURCE_DIR/include" -I "$SOURCE_DIR/mpi/include" -
    done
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
    [[ ! ${MPI_LIBRARY:-} ]] || expect_equal "$(ldd "moved prefix/$BINDIR/tessera-mpi" | grep -c "moved prefix/")" 2
}
