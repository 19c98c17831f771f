/* Ear clipping (Meisters, "Polygons Have Ears", 1975): cut off a convex corner whose triangle holds no other corner,
 * until one triangle is left.
 *
 * Only a clipped corner's neighbours can become ears, so candidates wait in a queue. Only corners that are not convex
 * can be in the way; a binary tree of boxes over runs of consecutive corners finds them. */
#include "io/ear_clipping.h"

#include "base/maths.h"

enum {
    LEAF_CORNERS = 8,
    /* Tests that a polygon may spend for each corner. After that its corners are clipped unchecked. */
    EFFORT_PER_CORNER = 2048,
};

typedef struct box {
    tsr_point low, high;
} box;

typedef struct clipper {
    tsr_corner *corners;
    size_t count, remaining;
    box *boxes; /* around the obstacles. Node 1 is the root; node n has the children 2n and 2n + 1. */
    size_t first_leaf;
    uint32_t *queue; /* a ring of `count` places */
    size_t queue_head, queue_length;
    int64_t effort;
    uint32_t survivor; /* any corner that remains */
    uint32_t *indices;
} clipper;

static size_t leaf_count(size_t corners)
{
    size_t leaves = 1;
    while (leaves * LEAF_CORNERS < corners)
        leaves *= 2;
    return leaves;
}

size_t tsr_ear_clipping_bytes(size_t count)
{
    return count * sizeof(tsr_corner) + 2 * leaf_count(count) * sizeof(box) + count * sizeof(uint32_t);
}

/* Positive if c lies to the left of the line from a to b. */
static double turn(tsr_point a, tsr_point b, tsr_point c)
{
    return (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
}

static double turn_at(const clipper *self, size_t index)
{
    const tsr_corner *corner = &self->corners[index];
    return turn(self->corners[corner->previous].point, corner->point, self->corners[corner->next].point);
}

static box join(box a, box b)
{
    return (box){{TSR_MIN(a.low.x, b.low.x), TSR_MIN(a.low.y, b.low.y)},
                 {TSR_MAX(a.high.x, b.high.x), TSR_MAX(a.high.y, b.high.y)}};
}

static void fit_box(clipper *self, size_t node)
{
    if (node < self->first_leaf) {
        self->boxes[node] = join(self->boxes[2 * node], self->boxes[2 * node + 1]);
        return;
    }
    box around = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
    const size_t first = (node - self->first_leaf) * LEAF_CORNERS;
    for (size_t index = first; index < TSR_MIN(first + LEAF_CORNERS, self->count); index++)
        if (self->corners[index].obstacle)
            around = join(around, (box){self->corners[index].point, self->corners[index].point});
    self->boxes[node] = around;
}

static void set_obstacle(clipper *self, size_t index, bool obstacle)
{
    if (self->corners[index].obstacle == obstacle)
        return;
    self->corners[index].obstacle = obstacle;
    for (size_t node = self->first_leaf + index / LEAF_CORNERS; node; node /= 2)
        fit_box(self, node);
}

static bool touches(const tsr_point ear[3], box around)
{
    const box bounds = join(join((box){ear[0], ear[0]}, (box){ear[1], ear[1]}), (box){ear[2], ear[2]});
    if (around.low.x > bounds.high.x || around.high.x < bounds.low.x || around.low.y > bounds.high.y ||
        around.high.y < bounds.low.y)
        return false;
    for (int side = 0; side < 3; side++) {
        const tsr_point from = ear[side], to = ear[(side + 1) % 3];
        const tsr_point innermost = {to.y > from.y ? around.low.x : around.high.x,
                                     to.x > from.x ? around.high.y : around.low.y};
        if (turn(from, to, innermost) < 0)
            return false;
    }
    return true;
}

static bool coincide(tsr_point a, tsr_point b)
{
    return a.x == b.x && a.y == b.y;
}

static bool within_tip(const tsr_point ear[3], tsr_point point)
{
    return turn(ear[0], ear[1], point) > 0 && turn(ear[1], ear[2], point) > 0;
}

/* A copy of one of the ear's own corners, as at either end of a bridge, is harmless unless its edges cross the ear. */
static bool in_the_way(const clipper *self, const tsr_point ear[3], const tsr_corner *corner)
{
    if (coincide(corner->point, ear[1]))
        return within_tip(ear, self->corners[corner->previous].point) ||
               within_tip(ear, self->corners[corner->next].point);
    for (int side = 0; side < 3; side++)
        if (turn(ear[side], ear[(side + 1) % 3], corner->point) < 0 || coincide(corner->point, ear[side]))
            return false;
    return true;
}

static bool leaf_blocks(clipper *self, size_t node, const tsr_point ear[3])
{
    const size_t first = (node - self->first_leaf) * LEAF_CORNERS;
    self->effort -= LEAF_CORNERS;
    for (size_t index = first; index < TSR_MIN(first + LEAF_CORNERS, self->count); index++)
        if (self->corners[index].obstacle && in_the_way(self, ear, &self->corners[index]))
            return true;
    return false;
}

static bool blocked(clipper *self, const tsr_point ear[3])
{
    size_t node = 1;
    do {
        self->effort--;
        if (touches(ear, self->boxes[node])) {
            if (node < self->first_leaf) {
                node *= 2;
                continue;
            }
            if (leaf_blocks(self, node, ear))
                return true;
        }
        while (node % 2)
            node /= 2;
        node += node != 0;
    } while (node);
    return false;
}

static bool is_ear(clipper *self, uint32_t index)
{
    const tsr_corner *corner = &self->corners[index];
    const tsr_point ear[3] = {self->corners[corner->previous].point, corner->point, self->corners[corner->next].point};
    return --self->effort < 0 || (!corner->obstacle && !blocked(self, ear));
}

static void enqueue(clipper *self, uint32_t index)
{
    tsr_corner *corner = &self->corners[index];
    corner->postponed = corner->queued;
    if (!corner->queued)
        self->queue[(self->queue_head + self->queue_length++) % self->count] = index;
    corner->queued = true;
}

static void clip_one(clipper *self, uint32_t index)
{
    const uint32_t previous = self->corners[index].previous, next = self->corners[index].next;
    *self->indices++ = self->corners[previous].vertex;
    *self->indices++ = self->corners[index].vertex;
    *self->indices++ = self->corners[next].vertex;
    self->corners[previous].next = next;
    self->corners[next].previous = previous;
    self->corners[index].clipped = true;
    self->remaining--;
    self->survivor = next;
    set_obstacle(self, index, false);
    set_obstacle(self, previous, turn_at(self, previous) <= 0);
    set_obstacle(self, next, turn_at(self, next) <= 0);
    enqueue(self, previous);
    enqueue(self, next);
}

/* Neighbours that are left without area go at once: beside a spike or a repeated corner, outside can pass for inside.
 */
static void clip(clipper *self, uint32_t index)
{
    do {
        clip_one(self, index);
        index = turn_at(self, self->survivor) == 0 ? self->survivor : self->corners[self->survivor].previous;
    } while (self->remaining > 2 && turn_at(self, index) == 0);
}

/* Postponing a corner that has just lost a neighbour gives well-shaped triangles, where there would be a fan. */
static void drain_queue(clipper *self)
{
    while (self->queue_length && self->remaining > 2) {
        const uint32_t index = self->queue[self->queue_head];
        self->queue_head = (self->queue_head + 1) % self->count;
        self->queue_length--;
        self->corners[index].queued = false;
        if (self->corners[index].clipped)
            continue;
        if (self->corners[index].postponed)
            enqueue(self, index);
        else if (is_ear(self, index))
            clip(self, index);
    }
}

/* For an outline without ears: the corner whose loss does the least harm. */
static uint32_t smallest_corner(const clipper *self)
{
    uint32_t smallest = self->survivor;
    for (uint32_t index = self->corners[smallest].next; index != self->survivor; index = self->corners[index].next)
        if (fabs(turn_at(self, index)) < fabs(turn_at(self, smallest)))
            smallest = index;
    return smallest;
}

void tsr_clip_ears(tsr_corner *corners, size_t count, uint32_t *indices)
{
    clipper self = {.corners = corners, .count = count, .remaining = count, .first_leaf = leaf_count(count)};
    self.boxes = (box *)(corners + count);
    self.queue = (uint32_t *)(self.boxes + 2 * self.first_leaf);
    self.effort = (int64_t)count * EFFORT_PER_CORNER;
    self.indices = indices;
    for (size_t index = 0; index < count; index++) {
        corners[index].previous = (uint32_t)((index ? index : count) - 1);
        corners[index].next = (uint32_t)(index + 1 < count ? index + 1 : 0);
        corners[index].obstacle = turn_at(&self, index) <= 0;
    }
    for (size_t node = 2 * self.first_leaf - 1; node; node--)
        fit_box(&self, node);
    for (size_t index = 0; index < count && self.remaining > 2; index++)
        if (!corners[index].clipped && turn_at(&self, index) == 0)
            clip(&self, (uint32_t)index);

    while (self.remaining > 2) {
        const size_t before = self.remaining;
        for (uint32_t index = self.survivor, turns = 0; turns < before; turns++, index = corners[index].next)
            enqueue(&self, index);
        drain_queue(&self);
        if (self.remaining == before)
            clip(&self, smallest_corner(&self));
    }
}
