/* Whether coding pays. A codec saves the link some bytes, and costs the time to code them and, as much again, to decode
 * them. That errs towards sending them raw: decoding is the faster, and both overlap the sending of other packets. */
#include "composite/codecs/codec.h"

enum { PACKETS_BETWEEN_TRIALS = 128 }; /* for each coder */

#define FADING 0.9
#define FASTEST_BYTES_PER_SECOND 8e9 /* more than one worker codes of real pixels */

void tsr_codec_note(tsr_codec_history *history, tsr_codec codec, tsr_coding packet)
{
    tsr_coding *sums = &history->recent[codec];
    *sums = (tsr_coding){FADING * sums->raw_bytes + packet.raw_bytes, FADING * sums->coded_bytes + packet.coded_bytes,
                         FADING * sums->seconds + packet.seconds};
    for (tsr_codec other = TSR_CODEC_NONE; other < TSR_CODEC_END; other++)
        history->packets_since[other] = other == codec ? 0 : history->packets_since[other] + 1;
}

static double seconds_saved_a_byte(tsr_coding coding, double link_bytes_per_second, size_t coder_count)
{
    return ((coding.raw_bytes - coding.coded_bytes) / link_bytes_per_second -
            2 * coding.seconds / (double)coder_count) /
           coding.raw_bytes;
}

double tsr_codec_break_even(tsr_coding coding)
{
    return (coding.raw_bytes - coding.coded_bytes) / (2 * coding.seconds);
}

/* Codecs that are not in use get a trial now and then, unless not even a perfect one could pay. */
tsr_codec tsr_codec_choose(const tsr_codec_history *history, double link_bytes_per_second, size_t coder_count)
{
    const tsr_coding perfect = {FASTEST_BYTES_PER_SECOND, 0, 1};
    tsr_codec best = TSR_CODEC_NONE;
    double most = 0;
    if (!(link_bytes_per_second > 0) || seconds_saved_a_byte(perfect, link_bytes_per_second, coder_count) <= 0)
        return best;
    for (tsr_codec codec = (tsr_codec)TSR_FIRST_CODEC; codec < TSR_CODEC_END; codec++) {
        if (history->recent[codec].raw_bytes == 0 ||
            history->packets_since[codec] >= PACKETS_BETWEEN_TRIALS * coder_count)
            return codec;
        const double saved = seconds_saved_a_byte(history->recent[codec], link_bytes_per_second, coder_count);
        if (saved > most)
            best = codec, most = saved;
    }
    return best;
}
