# shellcheck shell=bash
# The Python package as a user gets it: a wheel that pip builds from a git URL.

# shellcheck source=tests/package/common.sh
source "$SOURCE_DIR/tests/package/common.sh"

test_the_installed_wheel_passes_pytest() {
    need_program python3
    # The environment is kept, since VTK is large.
    local environment=$BUILD_DIR/python
    local pip=("$environment/bin/python" -m pip --quiet --disable-pip-version-check)
    python3 -m venv "$environment"
    "${pip[@]}" install --no-compile pytest
    "${pip[@]}" install --no-compile pillow trimesh || echo "the tests that need trimesh will be skipped"
    "${pip[@]}" install --no-compile pyvista || echo "the tests that need PyVista will be skipped"

    make_origin
    # -O1 compiles sooner, and the other tests have the fully optimised library.
    "${pip[@]}" wheel --no-deps --no-cache-dir --config-settings cmake.define.CMAKE_C_FLAGS_RELEASE=-O1 \
        "git+file://$PWD/origin"
    local wheel=(tessera-"$VERSION"-py3-none-linux_*.whl)
    "${pip[@]}" uninstall --yes tessera
    "${pip[@]}" install "${wheel[0]}"
    rm -rf origin
    env -u DISPLAY "$environment/bin/python" -B -m pytest -p no:cacheprovider -ra "$SOURCE_DIR/python/tests"
}
