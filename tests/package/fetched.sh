# shellcheck shell=bash
# Tessera built from its sources by others.

# shellcheck source=tests/package/common.sh
source "$SOURCE_DIR/tests/package/common.sh"

test_fetch_content_leaves_the_enclosing_project_alone() {
    make_origin
    build_consumer -DTESSERA_URL="file://$PWD/origin" -DCMAKE_BUILD_TYPE=Debug
    expect_picture app/from_c app/from_cxx app/from_static

    local compile
    compile=$(ninja -C app -t commands from_c | grep -F "$consumer/main.c")
    [[ ! $compile =~ \ -(W|f|O|D|std) ]] || fail "Tessera's flags reach the application: $compile"
    expect_equal "$(grep -E '^(HWLOC|NUMA|EXPAT|LZ4|JPEG|CPACK|BUILD|MPI|MPIEXEC)_' app/CMakeCache.txt || true)" ""
    expect_equal "$(find app -maxdepth 1 -regextype egrep -regex 'app/(bin|lib|compile_commands.json|CPack.*)')" ""
    expect_equal "$(find app -type f -name tessera)" ""
    DESTDIR='' cmake --install app --prefix "$PWD/prefix"
    expect_equal "$(find prefix -type f)" prefix/bin/from_c
}

test_missing_headers_are_named_with_their_packages() {
    mkdir nothing
    PKG_CONFIG_LIBDIR=$PWD/nothing PKG_CONFIG_PATH='' \
        cmake -S "$SOURCE_DIR" -B build -DCMAKE_DISABLE_FIND_PACKAGE_PNG=ON >/dev/null 2>errors && fail "it configured"
    expect_part "$(<errors)" "the headers of hwloc 2.5 or later, libnuma, zlib, expat, lz4, libjpeg, libpng."
    expect_part "$(<errors)" "apt install pkgconf libhwloc-dev libnuma-dev libpng-dev libjpeg-dev zlib1g-dev"
}
