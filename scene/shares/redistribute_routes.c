/* Finds the cells that triangles may show in, by their boxes. Only a cluster that straddles a cut is taken apart. */
#include "base/error.h"
#include "scene/shares/redistribute.h"

#include <stdlib.h>

/* How an instance lies among the cells. */
typedef struct placing {
    tsr_affine from_tree; /* to the partition's axes */
    double margins[3];
} placing;

static placing placing_of(const tsr_scene_version *version, const tsr_instance *instance)
{
    static const tsr_affine same = {{{1}, {0, 1}, {0, 0, 1}}};
    const tsr_affine *to_cells = version->to_cells ? version->to_cells : &same;
    const double margin = version->whole.pixel_length * tsr_fragment_reach(tsr_instance_radius(instance), true);
    placing found;
    for (int axis = 0; axis < 3; axis++) {
        const tsr_vec3 direction = tsr_vec3_of(to_cells->rows[axis]);
        double *row = found.from_tree.rows[axis];
        tsr_instance_row(instance, (tsr_vec3){0}, direction, row);
        row[3] += to_cells->rows[axis][3];
        found.margins[axis] = margin * tsr_length(direction) + 0x1p-18 * tsr_length(tsr_vec3_of(row)); /* of floats */
    }
    return found;
}

static void place_box(const placing *self, const float bounds[6], double box[6])
{
    for (int axis = 0; axis < 3; axis++) {
        const double *row = self->from_tree.rows[axis];
        box[axis] = row[3] - self->margins[axis], box[axis + 3] = row[3] + self->margins[axis];
        for (int column = 0; column < 3; column++) {
            const double a = row[column] * bounds[column], b = row[column] * bounds[column + 3];
            box[axis] += TSR_MIN(a, b), box[axis + 3] += TSR_MAX(a, b);
        }
    }
}

#define NO_BOUNDS                                                                                                      \
    {                                                                                                                  \
        INFINITY, INFINITY, INFINITY, -INFINITY, -INFINITY, -INFINITY                                                  \
    }

static inline void enclose(float bounds[6], tsr_vertex vertex)
{
    const float at[3] = {vertex.x, vertex.y, vertex.z};
    for (int axis = 0; axis < 3; axis++)
        bounds[axis] = TSR_MIN(bounds[axis], at[axis]), bounds[axis + 3] = TSR_MAX(bounds[axis + 3], at[axis]);
}

bool tsr_move_may_show(const tsr_move *move, const tsr_instance *instance, uint32_t rank)
{
    const tsr_scene_version *version = move->commit->version;
    const tsr_mesh *mesh = instance->mesh;
    const placing place = placing_of(version, instance);
    float bounds[6] = NO_BOUNDS;
    enclose(bounds, tsr_to_tree(&mesh->space, tsr_vec3_of(mesh->info.bounds)));
    enclose(bounds, tsr_to_tree(&mesh->space, tsr_vec3_of(mesh->info.bounds + 3)));
    double box[6], cell[6];
    place_box(&place, bounds, box);
    tsr_partition_box(version->partition, rank, cell);
    bool touches = !instance->hidden;
    for (int axis = 0; axis < 3; axis++)
        touches &= box[axis] <= cell[axis + 3] && box[axis + 3] >= cell[axis];
    return touches;
}

typedef struct router {
    tsr_move *move;
    placing *placings; /* of the family's instances that are drawn */
    size_t placing_count;
    tsr_route next;     /* the present family and cluster */
    size_t first_route; /* of those */
    size_t *latest;     /* for each rank: one past its last route */
    uint32_t *found;
} router;

/* Sends the cluster's triangles from `first` up to `end` to the ranks that have been found. */
static tsr_status add_routes(router *self, uint32_t rank_count, uint32_t first, uint32_t end)
{
    tsr_move *move = self->move;
    for (const uint32_t *rank = self->found; rank < self->found + rank_count; rank++) {
        size_t *latest = &self->latest[*rank];
        if (*latest <= self->first_route) {
            TSR_TRY(TSR_GROW(move->routes, move->route_capacity, move->route_count + 1, move->commit->error));
            self->next.rank = *rank, move->routes[move->route_count] = self->next, *latest = ++move->route_count;
        }
        for (uint32_t triangle = first; triangle < end; triangle++)
            move->routes[*latest - 1].triangles[triangle / 64] |= (uint64_t)1 << triangle % 64;
    }
    return TSR_OK;
}

static uint32_t find_ranks(const router *self, const placing *place, const float bounds[6])
{
    double box[6];
    place_box(place, bounds, box);
    return tsr_partition_find(self->move->commit->version->partition, box, self->found);
}

static tsr_status route_cluster(router *self, const tsr_tree *tree, tsr_cluster cluster)
{
    const tsr_vertex *vertices = tree->vertices + cluster.first_vertex;
    float bounds[6] = NO_BOUNDS;
    for (size_t i = 0; i < cluster.vertex_count; i++)
        enclose(bounds, vertices[i]);
    self->first_route = self->move->route_count;
    for (const placing *place = self->placings; place < self->placings + self->placing_count; place++) {
        if (find_ranks(self, place, bounds) == 1) {
            TSR_TRY(add_routes(self, 1, 0, cluster.triangle_count));
            continue;
        }
        for (uint32_t i = 0; i < cluster.triangle_count; i++) {
            float own[6] = NO_BOUNDS;
            for (int corner = 0; corner < 3; corner++)
                enclose(own, vertices[tsr_corner(tree->corners[cluster.first_triangle + i], corner)]);
            TSR_TRY(add_routes(self, find_ranks(self, place, own), i, i + 1));
        }
    }
    return TSR_OK;
}

static tsr_status route_all(router *self)
{
    const tsr_scene_version *version = self->move->commit->version;
    for (tsr_route *next = &self->next; next->family < self->move->family_count; next->family++) {
        const tsr_family *family = &self->move->families[next->family];
        self->placing_count = 0;
        for (size_t i = 0; i < family->count; i++)
            if (!version->instances[family->members[i]].hidden)
                self->placings[self->placing_count++] = placing_of(version, &version->instances[family->members[i]]);
        for (next->cluster = 0; self->placing_count && next->cluster < family->mesh->cluster_count; next->cluster++)
            TSR_TRY(route_cluster(self, &family->mesh->tree, family->mesh->tree.clusters[next->cluster]));
    }
    return TSR_OK;
}

static int compare(const void *a, const void *b)
{
    const tsr_route *first = a, *second = b;
    return first->rank != second->rank       ? (first->rank > second->rank ? 1 : -1)
           : first->family != second->family ? (first->family > second->family ? 1 : -1)
                                             : (first->cluster > second->cluster) - (first->cluster < second->cluster);
}

tsr_status tsr_move_find_routes(tsr_move *move)
{
    const tsr_commit *commit = move->commit;
    router self = {.move = move};
    tsr_status status = TSR_ERROR_MEMORY;
    if ((self.placings = tsr_alloc(commit->version->info.instance_count + 1, sizeof(placing), commit->error)) &&
        (self.latest = tsr_alloc(commit->ranks->count, sizeof *self.latest, commit->error)) &&
        (self.found = tsr_alloc(commit->ranks->count, sizeof *self.found, commit->error)))
        status = route_all(&self);
    if (!status && move->route_count)
        qsort(move->routes, move->route_count, sizeof *move->routes, compare);
    tsr_free(self.found);
    tsr_free(self.latest);
    tsr_free(self.placings);
    return status;
}
