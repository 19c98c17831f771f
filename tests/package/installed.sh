# shellcheck shell=bash
# Applications outside the project, against an installed prefix that has since moved, and against the .deb.

# shellcheck source=tests/package/common.sh
source "$SOURCE_DIR/tests/package/common.sh"

install_and_move() {
    DESTDIR='' cmake --install "$BUILD_DIR" --prefix "$PWD/first" >/dev/null
    mv first prefix
}

test_cmake_links_the_installed_libraries_from_c_and_cxx() {
    install_and_move
    build_consumer -DCMAKE_PREFIX_PATH="$PWD/prefix" -DTESSERA_COMPONENTS=static
    expect_picture app/from_c app/from_cxx app/from_static
    expect_part "$(ldd app/from_c)" "libtessera.so.${VERSION%%.*} => $PWD/prefix/"
    [[ $(ldd app/from_static) != *libtessera* ]]
    expect_equal "$(grep -rlIF -e "$SOURCE_DIR" -e "$PWD/first" prefix || true)" ""
}

test_only_the_static_library_needs_other_headers() {
    install_and_move
    mkdir nothing
    export PKG_CONFIG_LIBDIR=$PWD/nothing PKG_CONFIG_PATH=
    build_consumer -DCMAKE_PREFIX_PATH="$PWD/prefix"
    expect_picture app/from_c
    expect_part "$(cmake app -DTESSERA_COMPONENTS=static 2>&1 || true)" "The static library needs"
}

test_pkg_config_links_the_installed_libraries() {
    install_and_move
    export PKG_CONFIG_PATH=$PWD/prefix/$LIBDIR/pkgconfig
    local flags
    expect_equal "$(pkg-config --modversion tessera)" "$VERSION"
    read -ra flags < <(pkg-config --cflags --libs tessera)
    "$CC" "$consumer/main.c" -o shared "${flags[@]}" -Wl,-rpath,"$(pkg-config --variable=libdir tessera)"
    expect_picture ./shared

    rm prefix/"$LIBDIR"/libtessera.so*
    read -ra flags < <(pkg-config --static --cflags --libs tessera)
    "$CC" "$consumer/main.c" -o static "${flags[@]}"
    expect_picture ./static
}

test_cmake_and_pkg_config_link_the_mpi_library() {
    ((HAS_MPI)) || skip "MPI was not found"
    # shellcheck source=tests/mpi/common.sh
    source "$SOURCE_DIR/tests/mpi/common.sh"
    install_and_move
    local example=$SOURCE_DIR/examples/mpi_compositing.c program flags
    build_consumer -DCMAKE_PREFIX_PATH="$PWD/prefix" -DTESSERA_COMPONENTS=mpi -DMPI_SOURCE="$example"
    read -ra flags < <(PKG_CONFIG_PATH=$PWD/prefix/$LIBDIR/pkgconfig pkg-config --cflags --libs tessera-mpi)
    "$MPICC" "$example" -o by_hand "${flags[@]}" -lm -Wl,-rpath,"$PWD/prefix/$LIBDIR"
    for program in app/with_mpi ./by_hand; do
        launch 2 "$program"
        rm mpi_depth.png
    done
    launch 2 prefix/bin/tessera-mpi render demo:iso:1k --size 32x24 -o picture.png
    [[ -s picture.png ]]
}

test_the_man_page_has_every_command_and_option() {
    need_program groff
    install_and_move
    groff -man -Tascii -ww -rLL=300n -P-cbou prefix/share/man/man1/tessera.1 >page 2>warnings
    expect_equal "$(<warnings)" ""
    grep -oP '^ +\{(OPTION|SWITCH)\("\K[^"]+' "$SOURCE_DIR/tools/tessera/options.c" | sort >options
    grep -qx -- --size options
    sed -n '/^OPTIONS/,/^EXIT STATUS/p' page | grep -oP '^ {7}(-\w, )?\K--[\w-]+' | sort | diff options -
    grep -oP '^ +\.name = "\K\w+' "$SOURCE_DIR/tools/tessera/commands.c" >commands
    sed -n '/^COMMANDS/,/^OPTIONS/p' page | grep -oP '^ {7}tessera \K\w+' | diff commands -
    expect_part "$(sed -n '/^DESCRIPTION/,/^COMMANDS/p' page | tr -s ' \n' ' ')" "Formats: PLY, STL"
    expect_part "$(grep -A2 -e '^ *--size WxH' page | tr -s ' \n' ' ')" "in pixels (default: 1280x960) For render"
}

test_the_deb_runs_and_only_suggests_gpu_drivers() {
    need_program dpkg-shlibdeps
    need_program file
    cpack --config "$BUILD_DIR/CPackConfig.cmake" -B "$PWD"
    local deb=(tessera_"$VERSION"_*.deb) depends library
    depends=$(dpkg-deb --field "${deb[0]}" Depends)
    for library in libc6 libhwloc libnuma libpng libjpeg zlib; do
        expect_part "$depends" "$library"
    done
    [[ ! $depends =~ vulkan|mesa|libe?gl|assimp|mpi|-dev|tessera ]] || fail "it depends on $depends"
    expect_part "$(dpkg-deb --field "${deb[0]}" Suggests)" vulkan
    expect_part "$(dpkg-deb --field "${deb[0]}" Recommends)" libassimp

    dpkg-deb --raw-extract "${deb[0]}" root
    grep -rq ldconfig root/DEBIAN
    [[ -s root/usr/share/man/man1/tessera.1 ]]
    if grep -rqa 'Bitstream Vera' root/usr/lib; then
        expect_part "$(<root/usr/share/doc/tessera/copyright)" "Bitstream Vera"
    fi
    root/usr/bin/tessera render demo:iso:1k --size 32x24 -o picture.png
    [[ -s picture.png ]]
    build_consumer -DCMAKE_PREFIX_PATH="$PWD/root/usr"
    expect_picture app/from_c
    expect_equal "$(find root -name '*mpi*')" ""
    expect_part "$(cmake app -DTESSERA_COMPONENTS=mpi 2>&1 || true)" "installed without MPI"
}
