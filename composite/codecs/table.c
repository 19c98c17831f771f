/* The table of codecs. */
#include "base/error.h"
#include "composite/codecs/codec.h"

#include <string.h>
#include <tessera/ranks.h>

const tsr_codec_kind tsr_codecs[TSR_CODEC_END] = {
    [TSR_CODEC_AUTO] = {.name = "auto"},
    [TSR_CODEC_NONE] = {.name = "none"},
    [TSR_CODEC_RLE] = {"rle", tsr_run_length_encode, tsr_run_length_decode},
    [TSR_CODEC_LZ4] = {"lz4", tsr_lz4_encode, tsr_lz4_decode},
};

const char *tsr_codec_name(size_t index)
{
    return index < TSR_CODEC_END ? tsr_codecs[index].name : NULL;
}

tsr_status tsr_codec_parse(const char *name, tsr_codec *codec, tsr_error *error)
{
    for (*codec = TSR_CODEC_AUTO; *codec < TSR_CODEC_END; ++*codec)
        if (!name || strcmp(name, tsr_codecs[*codec].name) == 0)
            return TSR_OK;
    return tsr_fail_unknown(error, "codec", name, strlen(name), tsr_codec_name);
}
