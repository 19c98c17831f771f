# shellcheck shell=bash
# What the tests of packages share.

readonly consumer=$SOURCE_DIR/tests/package/consumer

# build_consumer [CMAKE_OPTION...]: builds in app/.
build_consumer() {
    cmake -S "$consumer" -B app -G Ninja "$@"
    cmake --build app
}

# expect_picture PROGRAM...: each is a build of the consumer.
expect_picture() {
    local program
    for program in "$@"; do
        expect_equal "$("$program")" "$VERSION: red 200 at 5.00"
    done
}

# Commits the source folder as it is now to a new repository, whose URL is file://$PWD/origin.
make_origin() {
    need_program git
    git init --quiet --bare --initial-branch main origin
    local git=(git --git-dir "$PWD/origin" --work-tree "$SOURCE_DIR" -c user.name=test -c user.email=test@localhost)
    "${git[@]}" add --all
    "${git[@]}" commit --quiet --no-gpg-sign --message Snapshot
}
