/* 2-3 swap: binary swap for any count, with nobody idle (Yu, Wang and Ma, "Massively parallel volume rendering using
 * 2-3 swap image compositing", 2008).
 *
 * Participants are the leaves of a tree, all floor(log2 count) deep, whose groups have two or three children. In each
 * round the groups of one height divide the picture evenly among their members. Children take the pieces in turn, so
 * that a member's new piece lies near its old one, and it hears from at most two members of each child. */
#include "base/maths.h"
#include "composite/schedules/rounds.h"

/* It has from 2^height to 2^(height + 1) - 1 members. */
typedef struct group {
    uint32_t first, count, height;
} group;

/* Three only where a half would be too large for its height. */
static uint32_t children_of(group self)
{
    return self.count + 1 == 2U << self.height ? 3 : 2;
}

/* The larger come first. */
static group child_of(group self, uint32_t index)
{
    const uint32_t least = self.count / children_of(self), larger = self.count % children_of(self);
    return (group){self.first + index * least + TSR_MIN(index, larger), least + (index < larger), self.height - 1};
}

static uint32_t owner_of(group self, uint32_t piece)
{
    while (self.height) {
        const uint32_t children = children_of(self);
        self = child_of(self, piece % children), piece /= children;
    }
    return self.first;
}

static uint32_t child_with(group self, uint32_t member)
{
    uint32_t index = children_of(self) - 1;
    while (child_of(self, index).first > member)
        index--;
    return index;
}

/* The inverse of owner_of. */
static uint32_t piece_of(group self, uint32_t member)
{
    uint32_t piece = 0;
    for (uint32_t weight = 1; self.height;) {
        const uint32_t index = child_with(self, member);
        piece += weight * index, weight *= children_of(self), self = child_of(self, index);
    }
    return piece;
}

/* Narrows a range of the group's pieces to a member's new one, and those that its old one meets. */
static void narrow(group self, uint32_t member, uint32_t *first, uint32_t *end)
{
    const group child = child_of(self, child_with(self, member));
    const uint64_t own = piece_of(self, member), old = piece_of(child, member);
    *first = (uint32_t)TSR_MIN(own, old * self.count / child.count);
    *end = (uint32_t)TSR_MAX(own + 1, tsr_divide_up((old + 1) * self.count, child.count));
}

/* A child's members send what they hold of one of their parent's pieces. */
static void collect(const tsr_rounds *rounds, group parent, uint32_t piece, uint32_t child_index)
{
    const group child = child_of(parent, child_index);
    const tsr_span wanted = tsr_span_piece(piece, parent.count);
    const uint32_t to = owner_of(parent, piece);
    for (uint32_t old = (uint32_t)((uint64_t)piece * child.count / parent.count); old < child.count; old++) {
        const tsr_span held = tsr_span_piece(old, child.count);
        const tsr_span both = {TSR_MAX(held.begin, wanted.begin), TSR_MIN(held.end, wanted.end)};
        if (held.begin >= wanted.end)
            return;
        if (both.begin < both.end && owner_of(child, old) != to)
            tsr_rounds_send(rounds, owner_of(child, old), to, both);
    }
}

/* The recursion is as deep as the tree. */
static void swap_within(const tsr_rounds *rounds, group self) // NOLINT(misc-no-recursion)
{
    const uint32_t children = children_of(self);
    if (self.height > rounds->round + 1) {
        for (uint32_t child = 0; child < children; child++)
            if (!rounds->focus.is_narrow || child == child_with(self, rounds->focus.participant))
                swap_within(rounds, child_of(self, child));
        return;
    }
    uint32_t first = 0, end = self.count;
    if (rounds->focus.is_narrow)
        narrow(self, rounds->focus.participant, &first, &end);
    for (uint32_t piece = first; piece < end; piece++) {
        const uint32_t own = piece % children;
        for (uint32_t turn = 0; turn < children; turn++)
            collect(rounds, self, piece, turn <= own ? own - turn : turn);
    }
}

static void list(tsr_rounds *rounds)
{
    const group all = {0, rounds->count, (uint32_t)(31 - __builtin_clz(rounds->count))};
    for (; rounds->round < all.height; rounds->round++)
        swap_within(rounds, all);
    const bool is_narrow = rounds->focus.is_narrow && !rounds->focus.wants_all_gathered;
    const uint32_t first = is_narrow ? piece_of(all, rounds->focus.participant) : 0;
    for (uint32_t piece = first; piece < (is_narrow ? first + 1 : all.count); piece++)
        tsr_rounds_gather(rounds, owner_of(all, piece), tsr_span_piece(piece, all.count));
}

const tsr_schedule_kind tsr_two_three_swap = {.name = "2-3-swap", .list = list};
