# shellcheck shell=bash
# The public headers against baseline.abi, which `./dev abi` records, and the check itself against edited headers.

readonly tool=$SOURCE_DIR/tests/package/abi_tool.sh

test_the_abi_is_compatible_with_the_baseline() {
    need_program abidiff
    bash "$tool" check "$SOURCE_DIR/include" "$SOURCE_DIR/tests/package/baseline.abi"
}

# judge SED_SCRIPT: prints the verdict on the headers so edited.
judge() {
    [[ -f before.abi ]] || bash "$tool" record "$SOURCE_DIR/include" before.abi
    rm -rf include
    cp -r "$SOURCE_DIR/include" .
    sed -i -E "$1" include/tessera/*.h
    ! diff -r "$SOURCE_DIR/include" include >/dev/null || fail "'$1' changes nothing"
    local status=0
    bash "$tool" check include before.abi >&2 || status=$?
    case $status in
    0) echo compatible ;;
    4 | 12) echo broken ;; # abidiff's bits for a change, and for an incompatible one
    *) echo "status $status" ;;
    esac
}

readonly grow_frame_desc='s/^\} tsr_frame_desc;/double added; &/'

test_the_abi_check_allows_growth() {
    need_program abidiff
    expect_equal "$(judge 's/^TSR_API .*tsr_version.*/& TSR_API int tsr_added(void);/')" compatible
    expect_equal "$(judge "$grow_frame_desc; s/^\} tsr_camera;/const tsr_color *added; &/")" compatible
    expect_equal "$(judge 's/^\} tsr_status;/TSR_ERROR_ADDED = 99, &/')" compatible
    expect_equal "$(grep -oP "path='\K[^']*" before.abi)" api.c
}

test_the_abi_check_catches_breaks() {
    need_program abidiff
    expect_equal "$(judge '/^TSR_API .*tsr_version/d')" broken
    expect_equal "$(judge 's/double timeout_ms/float timeout_ms/')" broken
    expect_equal "$(judge 's/TSR_ERROR_IO = 3/TSR_ERROR_IO = 33/')" broken
    expect_equal "$(judge 's/eye\[3\], target\[3\]/target[3], eye[3]/')" broken
    expect_equal "$(judge 's/^    tsr_light light;/int inserted; &/')" broken
    expect_equal "$(judge 's/^\} tsr_array;/size_t in_a_struct_without_a_size; &/')" broken
    expect_equal "$(judge 's/^\} tsr_output_desc;/bool in_the_padding; &/')" broken
    expect_equal "$(judge "$grow_frame_desc; s/uint32_t samples;/float samples;/")" broken
    expect_equal "$(judge "$grow_frame_desc; s/double fov_degrees;/int64_t fov_degrees;/")" broken
}
