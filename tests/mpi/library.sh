# shellcheck shell=bash
# libtessera_mpi, and its examples.
# shellcheck source=tests/mpi/common.sh
source "$SOURCE_DIR/tests/mpi/common.sh"

test_any_count_of_ranks_draws_one_picture_by_every_schedule() {
    local count
    for count in 1 2 3 5 8; do
        expect_part "$(launch "$count" "$PICTURES")" "$count ranks drew"
    done
}

# hue FILE X Y: prints which of red and blue is the stronger.
hue() {
    local color
    color=$("$PNG_PIXEL" "$@")
    if ((16#${color:0:2} > 16#${color:4:2})); then echo red; else echo blue; fi
}

# Along the middle, the wave's height is 0.2 x cos(time), and the outer strips belong to different ranks.
test_the_in_situ_example_shows_half_a_swing() {
    launch 4 "$IN_SITU"
    expect_files mpi_in_situ_{0,1,2}.png
    expect_equal "$(hue mpi_in_situ_0.png 180 255) $(hue mpi_in_situ_0.png 460 225)" "blue red"
    expect_equal "$(hue mpi_in_situ_2.png 180 225) $(hue mpi_in_situ_2.png 460 255)" "red blue"
}

# The discs' centres are at x = 225, 320 and 415. Blended, each lets 0.4 through: 255 x 0.4 = 0x66, and again 0x29.
test_the_compositing_example_puts_lower_ranks_in_front() {
    launch 3 "$COMPOSITING"
    expect_pixel mpi_depth.png 320 240 ff0000ff
    expect_pixel mpi_depth.png 400 240 00ff00ff
    expect_pixel mpi_depth.png 500 240 0000ffff
    expect_pixel mpi_depth.png 600 240 ffffffff
    expect_pixel mpi_blend.png 120 240 ff6666ff
    expect_pixel mpi_blend.png 400 240 29c266ff
}
