/* Stereo decomposition (Eilemann, "Parallel rendering and large data visualization", section 4.2.1): half of the
 * members draw each eye. The eyes are planned apart, so a plan has only one of the two parts. A picture that both eyes
 * are shown keeps all members. */
#include "runtime/split.h"

static void divide(tsr_plan *plan, const tsr_share *whole, uint32_t count)
{
    tsr_share part = *whole;
    if (plan->eye && count > 1 && whole->member_count > 1)
        tsr_plan_take_turn(plan, &part, plan->eye == TSR_EYE_RIGHT, 2);
    tsr_plan_part(plan, &part, NULL, 0);
}

const tsr_split tsr_split_eye = {.name = "eye", .divide = divide};
