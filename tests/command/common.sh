# shellcheck shell=bash
# What the command's tests share: ways to run it, small meshes, and looks into what it writes.

tessera() {
    "$TESSERA" "$@"
}

# refused STATUS PART ARGUMENT...: the command ends with this status, and says one line that holds PART.
refused() {
    local status=0 message
    message=$(tessera "${@:3}" 2>&1) || status=$?
    [[ $status == "$1" ]] || fail "status $status, not $1, from: tessera ${*:3}: $message"
    [[ $message == "tessera: "* && $message != *$'\n'* ]] || fail "not one line: $message"
    expect_part "$message" "$2"
}

# expect_files NAME...: the folder holds these and nothing else, hidden files included.
expect_files() {
    expect_equal "$(ls -A)" "$(printf '%s\n' "$@" | sort)"
}

expect_different() {
    [[ -s $1 && -s $2 ]] || fail "$1 or $2 is missing"
    if cmp -s "$1" "$2"; then fail "$1 and $2 are the same"; fi
}

# expect_json FILE CONDITION
expect_json() {
    need_program jq
    jq --exit-status "$2" "$1" >/dev/null || fail "$2 does not hold in $(cat "$1")"
}

# square_at X Z: prints an OBJ file of a 2 x 2 square about (X, 0, Z), facing +z. Triangle 0 is its lower right half.
square_at() {
    local x=$1 z=$2
    printf 'v %s %s %s\n' $((x - 1)) -1 "$z" $((x + 1)) -1 "$z" $((x + 1)) 1 "$z" $((x - 1)) 1 "$z"
    printf 'f 1 2 3\nf 1 3 4\n'
}

square() {
    square_at 0 0
}

# draw ARGUMENT...: renders at 40x40, the size that the functions below assume, without anti-aliasing.
draw() {
    tessera render --size 40x40 --samples 1 "$@"
}

# face_on ARGUMENT...: draws from where a unit at z = 0 is 5 pixels, so that the square covers pixels 15 to 24.
face_on() {
    draw --eye 0,0,4 --target 0,0,0 --up 0,1,0 --fov 90 "$@"
}

# expect_pixel FILE X Y RRGGBBAA
expect_pixel() {
    expect_equal "$("$PNG_PIXEL" "$1" "$2" "$3")" "$4"
}

# npy_value FILE X Y TYPE: prints one element of a 40x40 plane, as od's type.
npy_value() {
    tail -c $((4 * 40 * 40)) "$1" | od -A n -t "$4" -j $((4 * (40 * $3 + $2))) -N 4 | tr -d ' '
}

# expect_id FILE X Y ID, where ID may be "none".
expect_id() {
    expect_equal "$(npy_value "$1" "$2" "$3" u4)" "${4/none/4294967295}"
}

# expect_depth FILE X Y DEPTH, to four digits.
expect_depth() {
    expect_equal "$(printf '%.4g' "$(npy_value "$1" "$2" "$3" f4)")" "$4"
}

# field_square X LEFT RIGHT: prints the square about (X, 0, 0) as a VTK file. On its points, `heat` runs from LEFT to
# RIGHT and `wind` is (3, 4, 0). On its two cells, `heat` is 10 and 20.
field_square() {
    printf '# vtk DataFile Version 3.0\nsquare\nASCII\nDATASET POLYDATA\nPOINTS 4 float\n'
    square_at "$1" 0 | sed -n 's/^v //p'
    printf 'POLYGONS 2 8\n3 0 1 2\n3 0 2 3\nPOINT_DATA 4\nSCALARS heat float\nLOOKUP_TABLE default\n'
    printf '%s\n' "$2" "$3" "$3" "$2" 'VECTORS wind float' '3 4 0' '3 4 0' '3 4 0' '3 4 0'
    printf 'CELL_DATA 2\nSCALARS heat float\nLOOKUP_TABLE default\n10 20\n'
}
