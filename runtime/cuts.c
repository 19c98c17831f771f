/* Places each cut where the balancer asks, subject to damping, resistance and boundaries (Eilemann's thesis on
 * Equalizer, section 6.2), and records it, so that the frame's times can teach the balancer. */
#include "base/error.h"
#include "runtime/frame.h"

enum {
    LEAST_STATES = 2048,
    STATES_PER_SEAT = 32,
    PROBES = 8,
    QUEUE_BOUNDARY = 16, /* whole cache lines, where stealing makes up for a coarse cut */
    MOST_ELONGATION = 8, /* at which a cut keeps its axis */
};

static uint64_t mix(uint64_t key, uint64_t value)
{
    key = (key + value + 1) * 0x9E3779B97F4A7C15U;
    return key ^ key >> 29;
}

void tsr_balancing_free(tsr_balancing *balancing)
{
    for (size_t i = 0; i < TSR_MOST_MAPS; i++)
        tsr_free(balancing->learnt[i]);
    for (size_t i = 0; i < TSR_MAX_NESTING; i++)
        tsr_free(balancing->scratch[i]);
    tsr_free(balancing->states), tsr_free(balancing->paces), tsr_free(balancing->grid.cells);
}

static tsr_status make_room(tsr_plan *plan)
{
    tsr_balancing *balancing = plan->balancing;
    if (!balancing->states) {
        balancing->state_count = LEAST_STATES + STATES_PER_SEAT * balancing->seat_count;
        if (!(balancing->states = tsr_alloc(balancing->state_count, sizeof(tsr_cut_state), plan->error)))
            return TSR_ERROR_MEMORY;
    }
    return plan->cut_count < plan->cut_capacity
               ? TSR_OK
               : TSR_GROW(plan->cuts, plan->cut_capacity, 2 * plan->cut_count + 64, plan->error);
}

tsr_cut_state *tsr_balancing_recall(tsr_balancing *balancing, uint64_t key)
{
    tsr_cut_state *first = balancing->states + key % (balancing->state_count - PROBES), *oldest = first;
    for (tsr_cut_state *state = first; state < first + PROBES; state++) {
        if (state->key == key)
            return state;
        oldest = state->last_plan < oldest->last_plan ? state : oldest;
    }
    *oldest = (tsr_cut_state){.key = key};
    return oldest;
}

void tsr_plan_add_up_times(tsr_plan *plan, const tsr_task_record *records, const double *paces)
{
    tsr_cut_record *cuts = plan->cuts;
    for (size_t cut = 0; cut < plan->cut_count; cut++)
        cuts[cut].sides[0].ns = cuts[cut].sides[1].ns = 0;
    for (size_t task = 0; task < plan->leaf_count; task++) {
        const tsr_share *leaf = &plan->leaves[task];
        const double pace = paces && !leaf->is_queued ? paces[leaf->seat] : 1;
        if (leaf->side != TSR_NO_SIDE)
            cuts[leaf->side / 2].sides[leaf->side % 2].ns += (double)records[task].busy_ns / pace;
    }
    for (const tsr_cut_record *cut = cuts + plan->cut_count; cut > cuts;)
        if ((--cut)->parent != TSR_NO_SIDE)
            cuts[cut->parent / 2].sides[cut->parent % 2].ns += cut->sides[0].ns + cut->sides[1].ns;
}

/* One cut in the making. Along each axis, the unit square's 0 lies at `origin`, and its side is `scale` units long. */
typedef struct cutting {
    tsr_plan *plan;
    const tsr_share *whole;
    tsr_share *sides;
    uint32_t count;
    double share; /* the low side's */
    tsr_area area;
    double origin[2], scale[2];
    int32_t boundary;
    tsr_cut_record *record;
    const tsr_density *map;
} cutting;

/* Each band of a poster has maps and cuts of its own. */
static uint64_t key_of(const tsr_plan *plan, const tsr_share *whole)
{
    const tsr_shot *shot = whole->task.shot;
    const bool is_band = tsr_rect_height(plan->rect) < shot->view.height;
    const uint64_t rows = is_band ? mix((uint64_t)plan->rect.top, (uint64_t)plan->rect.bottom) : 0;
    return mix(mix(mix(mix(whole->path, rows), whole->level), whole->first_member - plan->first_member),
               tsr_plan_split(plan, whole)->cuts);
}

static bool begin_cut(cutting *self)
{
    tsr_plan *plan = self->plan;
    const tsr_share *whole = self->whole, *sides = self->sides;
    if (plan->status || (plan->status = make_room(plan)))
        return false;
    const uint64_t key = mix(mix(key_of(plan, whole), whole->member_count), self->count);
    const bool by_members = self->count && (self->count <= whole->member_count || tsr_plan_has_devices(plan));
    const double of_members = (double)sides[0].member_count / (sides[0].member_count + sides[1].member_count);
    self->record = &plan->cuts[plan->cut_count];
    *self->record = (tsr_cut_record){.state = *tsr_balancing_recall(plan->balancing, key),
                                     .area = self->area,
                                     .fair_share = by_members && whole->member_count > 1 ? of_members : self->share,
                                     .parent = whole->side};
    for (int high = 0; high < 2; high++)
        self->record->sides[high].seat = sides[high].is_queued || sides[high].member_count > 1
                                             ? TSR_NO_SEAT
                                             : plan->roster->members[sides[high].first_member].seat;
    return true;
}

static void find_map(cutting *self)
{
    tsr_plan *plan = self->plan;
    const tsr_balancer *balancer = plan->balance.balancer;
    tsr_cut_record *record = self->record;
    tsr_level_map *level = &plan->maps[self->whole->level];
    if (!level->key) {
        const uint64_t key = key_of(plan, self->whole) | 1;
        *level = (tsr_level_map){key, balancer->map(plan, self->whole, key), (uint32_t)plan->cut_count};
    }
    record->map_key = level->key, record->root = level->root, self->map = level->density;
}

static double place_of(const cutting *self, int axis, double share)
{
    const double *span = self->area.along[axis];
    return self->map ? tsr_density_find(self->map, self->area, axis, share) : span[0] + share * (span[1] - span[0]);
}

/* Returns the place that the balancer asks for. */
static double ask_balancer(cutting *self, int axis)
{
    const tsr_plan *plan = self->plan;
    const tsr_balancer *balancer = plan->balance.balancer;
    tsr_cut_record *record = self->record;
    if (record->state.axis != axis)
        record->state = (tsr_cut_state){.key = record->state.key, .axis = axis};
    if (balancer->share && !plan->status)
        self->share = balancer->share(plan, self->sides, self->count, self->share, record);
    const double place = place_of(self, axis, self->share);
    return balancer->move && record->state.last_plan ? balancer->move(&record->state, place) : place;
}

/* Gives the place in units, strictly within the area if it has a boundary. False if no boundary lies there. */
static bool settle(cutting *self, int axis, double asked, double *at)
{
    const tsr_balance *balance = &self->plan->balance;
    tsr_cut_state *state = &self->record->state;
    const double origin = self->origin[axis], scale = self->scale[axis], step = self->boundary;
    const double *span = self->area.along[axis];
    if (state->last_plan && state->axis == axis) {
        const bool resists = fabs(asked - state->at) * scale < balance->resistance;
        asked = resists ? state->at : asked + balance->damping * (state->unrounded - asked);
    }
    state->axis = axis, state->unrounded = TSR_CLAMP(asked, span[0], span[1]);
    *at = origin + state->unrounded * scale;
    if (step > 0) {
        const double first = floor((origin + span[0] * scale) / step + 1e-9) + 1;
        const double last = ceil((origin + span[1] * scale) / step - 1e-9) - 1;
        if (first > last)
            return false;
        *at = step * TSR_CLAMP(round(*at / step), first, last);
    }
    state->at = (*at - origin) / scale;
    return true;
}

static void end_cut(cutting *self)
{
    tsr_plan *plan = self->plan;
    tsr_cut_record *record = self->record;
    tsr_cut_state *state = &record->state;
    const double all = self->map ? tsr_density_cost(self->map, self->area) : 0;
    if (all > 0)
        self->share = tsr_density_cost(self->map, tsr_area_side(self->area, state->axis, state->at, false)) / all;
    state->last_plan = plan->balancing->plan_count;
    *tsr_balancing_recall(plan->balancing, state->key) = *state;
    state->share = self->share;
    for (uint32_t high = 0; high < 2; high++)
        self->sides[high].path = mix(state->key, high);
    if (!record->map_key)
        return;
    if (record->root != plan->cut_count)
        plan->cuts[record->parent / 2].sides[record->parent % 2].is_cut = true;
    self->sides[0].side = 2 * (uint32_t)plan->cut_count++, self->sides[1].side = self->sides[0].side + 1;
}

/* Across the longer side of most of the cost, so that edges are short; but a cut that turns loses what it has learnt.
 */
static int choose_axis(const cutting *self)
{
    double lengths[2];
    for (int axis = 0; axis < 2; axis++) {
        const double *span = self->area.along[axis];
        const bool has_room = (span[1] - span[0]) * self->scale[axis] > self->boundary + 0.5;
        lengths[axis] = has_room ? (place_of(self, axis, 0.875) - place_of(self, axis, 0.125)) * self->scale[axis] : -1;
    }
    const tsr_cut_state *state = &self->record->state;
    const bool keeps = state->last_plan && self->map && lengths[state->axis] * MOST_ELONGATION >= lengths[!state->axis];
    return keeps ? state->axis : lengths[1] >= lengths[0];
}

bool tsr_plan_cut_screen(tsr_plan *plan, const tsr_share *whole, uint32_t count, double low_share, tsr_share sides[2],
                         tsr_cut *cut)
{
    const tsr_rect rect = whole->task.rect, all = plan->rect;
    if (plan->cuts_by_costs && !tsr_cost_map_cut(plan->costs, rect, low_share, cut))
        return false;
    if (plan->cuts_by_costs && !tsr_balance_shapes_cuts(&plan->balance))
        return true;
    const double width = tsr_rect_width(all), height = tsr_rect_height(all);
    const int32_t usual_boundary = sides[0].is_queued && !plan->balance.balancer->is_static ? QUEUE_BOUNDARY : 1;
    cutting self = {.plan = plan,
                    .whole = whole,
                    .sides = sides,
                    .count = count,
                    .share = low_share,
                    .area = {{{rect.left / width, rect.right / width},
                              {(rect.top - all.top) / height, (rect.bottom - all.top) / height}}},
                    .origin = {0, all.top},
                    .scale = {width, height},
                    .boundary = plan->balance.boundary ? plan->balance.boundary : usual_boundary};
    if (!begin_cut(&self))
        return false;
    if (!plan->cuts_by_costs)
        find_map(&self);
    const int axis = plan->cuts_by_costs ? cut->across : choose_axis(&self);
    double at = plan->cuts_by_costs ? (cut->at - self.origin[axis]) / self.scale[axis] : ask_balancer(&self, axis);
    if (!settle(&self, axis, at, &at))
        return false;
    end_cut(&self);
    *cut = (tsr_cut){axis, (int32_t)at};
    return true;
}

double tsr_plan_cut_data(tsr_plan *plan, const tsr_share *whole, uint32_t count, tsr_share sides[2])
{
    sides[0] = sides[1] = *whole;
    const double *range = whole->range, length = range[1] - range[0];
    cutting self = {.plan = plan,
                    .whole = whole,
                    .sides = sides,
                    .count = count,
                    .share = tsr_plan_deal(plan, count, &sides[0], &sides[1]),
                    .area = {{{range[0], range[1]}, {0, 1}}},
                    .scale = {TSR_DATA_STEPS, 1},
                    .boundary = plan->balance.boundary};
    double at = range[0] + self.share * length;
    if (begin_cut(&self)) {
        find_map(&self);
        /* With no boundary in the range, the low side has all of it. */
        if (!settle(&self, 0, ask_balancer(&self, 0), &at))
            self.record->state.at = range[1];
        at = self.record->state.at;
        end_cut(&self);
    }
    sides[0].range[1] = sides[1].range[0] = at;
    sides[0].held *= self.share, sides[1].held *= 1 - self.share;
    return length > 0 ? (at - range[0]) / length : self.share;
}
