# shellcheck shell=bash
# The checker of the folders' include rule, on small trees of its own.

# judge FILE HEADER: prints the checker's verdict on a tree in which FILE includes HEADER.
judge() {
    rm -rf tree
    mkdir -p "tree/$(dirname "$1")" tree/runtime
    touch tree/runtime/frame.h
    printf '#include <stdio.h>\n#include %s\n' "$2" >"tree/$1"
    bash "$SOURCE_DIR/cmake/check_includes.sh" tree 2>&1 && echo allowed || echo refused
}

test_the_include_rule_allows_lower_folders() {
    expect_equal "$(judge scene/mesh.c '"base/error.h"')" allowed
    expect_equal "$(judge raster/cpu/walk.c '"composite/layer.h"')" allowed
    expect_equal "$(judge raster/gl/read.c '"composite/foreign.h"')" allowed
    expect_equal "$(judge raster/vulkan/driver.c '"raster/gpu/pool.h"')" allowed
    expect_equal "$(judge examples/one.c '<tessera/tessera.h>')" allowed
}

test_the_include_rule_catches_violations() {
    expect_equal "$(judge base/error.c '"scene/mesh.h"')" $'base/error.c:2: base/ may not include scene/mesh.h\nrefused'
    expect_part "$(judge raster/cpu/walk.c '"composite/merge.h"')" refused
    expect_part "$(judge tools/tessera/main.c '"runtime/frame.h"')" refused
    expect_part "$(judge include/tessera/io.h '"base/error.h"')" refused
    expect_part "$(judge scene/mesh.c '"scene/../runtime/frame.h"')" refused
    expect_part "$(judge scene/mesh.c '<runtime/frame.h>')" refused
    expect_part "$(judge scene/mesh.c '"mesh.h"')" refused
    expect_part "$(judge unlisted/new.c '"base/error.h"')" refused
}
