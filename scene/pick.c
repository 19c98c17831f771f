/* Picking: one ray through the trees, nearest box first.
 *
 * Boxes and vertices are taken to a space in which the ray is the third axis. That needs no inverse, which a transform
 * that flattens its mesh lacks, and two triangles judge their common edge by the same products, so no ray slips between
 * them (Woop, Benthin and Wald, "Watertight Ray/Triangle Intersection", 2013). */
#include "base/desc.h"
#include "base/error.h"
#include "base/fp_mode.h"
#include "scene/view.h"

typedef struct search {
    const tsr_view *view;
    const tsr_instance *instance;
    double rows[3][4]; /* from its tree's coordinates to how far right of and above the ray a point is, and how deep */
    tsr_hit hit;
} search;

static double value_at(const double row[4], double x, double y, double z)
{
    return tsr_dot(tsr_vec3_of(row), (tsr_vec3){x, y, z}) + row[3];
}

/* The least distance at which the ray may meet something in the box, or infinity. Rounding is monotonic, so no vertex
 * falls outside the ranges found here. */
static double entry_distance(const search *self, const float bounds[6])
{
    double least = 0;
    for (int axis = 0; axis < 3; axis++) {
        const double *row = self->rows[axis];
        const int x = row[0] < 0 ? 3 : 0, y = row[1] < 0 ? 3 : 0, z = row[2] < 0 ? 3 : 0;
        const double most = value_at(row, bounds[3 - x], bounds[4 - y], bounds[5 - z]);
        least = value_at(row, bounds[x], bounds[1 + y], bounds[2 + z]);
        if (axis < 2 ? least > 0 || most < 0 : most < self->view->near_distance)
            return INFINITY;
    }
    return least;
}

static void try_triangle(search *self, const tsr_cluster *cluster, size_t index, const tsr_vec3 *seen)
{
    const tsr_mesh *mesh = self->instance->mesh;
    const tsr_corners corners = mesh->tree.corners[cluster->first_triangle + index];
    const tsr_vec3 a = seen[tsr_corner(corners, 0)], b = seen[tsr_corner(corners, 1)], c = seen[tsr_corner(corners, 2)];
    const double areas[3] = {b.x * c.y - c.x * b.y, c.x * a.y - a.x * c.y, a.x * b.y - b.x * a.y};
    const double sum = areas[0] + areas[1] + areas[2];
    if (((areas[0] < 0) | (areas[1] < 0) | (areas[2] < 0)) == ((areas[0] > 0) | (areas[1] > 0) | (areas[2] > 0)))
        return;
    const double weights[3] = {areas[0] / sum, areas[1] / sum, areas[2] / sum};
    const double distance = a.z + weights[1] * (b.z - a.z) + weights[2] * (c.z - a.z);
    const uint32_t triangle = mesh->tree.ids[cluster->first_triangle + index], id = self->instance->first_id + triangle;
    if (!(distance >= self->view->near_distance && distance <= self->view->far_distance) ||
        distance > self->hit.distance || (distance == self->hit.distance && id > self->hit.id))
        return;
    self->hit = (tsr_hit){
        .found = true, .instance = self->instance->number, .triangle = triangle, .id = id, .distance = distance};
    tsr_vec3 inside = {0, 0, 0};
    for (int corner = 0; corner < 3; corner++) {
        const tsr_vertex vertex = mesh->tree.vertices[cluster->first_vertex + tsr_corner(corners, corner)];
        inside = tsr_add(inside, tsr_scale((tsr_vec3){vertex.x, vertex.y, vertex.z}, weights[corner]));
        self->hit.weights[corner] = weights[corner];
    }
    const tsr_vec3 in_mesh = tsr_add(mesh->space.origin, tsr_scale(inside, 1 / mesh->space.scale));
    tsr_vec3_store(tsr_instance_point(self->instance, in_mesh), self->hit.position);
}

static void search_cluster(search *self, const tsr_cluster *cluster)
{
    const tsr_vertex *vertices = self->instance->mesh->tree.vertices + cluster->first_vertex;
    tsr_vec3 seen[TSR_CLUSTER_VERTICES];
    for (size_t i = 0; i < cluster->vertex_count; i++) {
        const tsr_vertex at = vertices[i];
        seen[i] = (tsr_vec3){value_at(self->rows[0], at.x, at.y, at.z), value_at(self->rows[1], at.x, at.y, at.z),
                             value_at(self->rows[2], at.x, at.y, at.z)};
    }
    for (size_t i = 0; i < cluster->triangle_count; i++)
        try_triangle(self, cluster, i, seen);
}

static bool is_worth_entering(const search *self, double distance)
{
    return distance < INFINITY && distance <= self->hit.distance;
}

/* The recursion is as deep as the tree. */
static void search_node(search *self, const tsr_node *node)
{
    const tsr_tree *tree = &self->instance->mesh->tree;
    double entries[TSR_NODE_WIDTH] = {0};
    for (uint32_t child = 0; child < node->child_count; child++) {
        float bounds[6];
        for (int side = 0; side < 6; side++)
            bounds[side] = node->bounds[side][child];
        entries[child] = entry_distance(self, bounds);
    }
    for (;;) {
        uint32_t nearest = 0;
        for (uint32_t child = 1; child < node->child_count; child++)
            if (entries[child] < entries[nearest])
                nearest = child;
        if (!is_worth_entering(self, entries[nearest]))
            return;
        entries[nearest] = INFINITY;
        if (node->has_clusters)
            search_cluster(self, &tree->clusters[node->first_child + nearest]);
        else
            search_node(self, &tree->nodes[node->first_child + nearest]);
    }
}

static tsr_status pick(const tsr_scene_version *version, const tsr_pick_desc *desc, tsr_hit *hit, tsr_error *error)
{
    static const float whole_tree[6] = {-1, -1, -1, 1, 1, 1};
    tsr_view view;
    TSR_TRY(tsr_view_init(&view, desc->camera, version, desc->width, desc->height, error));
    if (desc->x >= desc->width || desc->y >= desc->height)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the pixel %u,%u lies outside a picture of %ux%u", desc->x, desc->y,
                        desc->width, desc->height);
    const double across = view.window[0] + (view.window[1] - view.window[0]) * (desc->x + 0.5) / desc->width;
    const double above = view.window[3] - (view.window[3] - view.window[2]) * (desc->y + 0.5) / desc->height;
    const tsr_vec3 slant = tsr_scale(view.forward, view.orthographic ? 0 : 1);
    const tsr_vec3 axes[3] = {tsr_subtract(view.right, tsr_scale(slant, across)),
                              tsr_subtract(view.up, tsr_scale(slant, above)), view.forward};
    search self = {.view = &view, .hit = {.id = UINT32_MAX, .distance = INFINITY}};
    for (size_t i = 0; i < version->info.instance_count; i++) {
        self.instance = &version->instances[i];
        if (!tsr_instance_is_drawn(self.instance))
            continue;
        for (int axis = 0; axis < 3; axis++)
            tsr_instance_row(self.instance, view.eye, axes[axis], self.rows[axis]);
        if (view.orthographic)
            self.rows[0][3] -= across, self.rows[1][3] -= above;
        if (is_worth_entering(&self, entry_distance(&self, whole_tree)))
            search_node(&self, self.instance->mesh->tree.nodes);
    }
    return TSR_DESC_WRITE(tsr_hit, &self.hit, hit, error);
}

tsr_status tsr_scene_pick(tsr_scene *scene, const tsr_pick_desc *desc, tsr_hit *hit, tsr_error *error)
{
    TSR_REQUIRE(scene, error);
    tsr_pick_desc ours;
    TSR_TRY(TSR_DESC_READ(tsr_pick_desc, &ours, desc, error));
    const fenv_t hosts = tsr_fp_mode_enter();
    tsr_scene_version *version = tsr_scene_hold(scene);
    const tsr_status status = pick(version, &ours, hit, error);
    tsr_scene_version_release(version);
    tsr_fp_mode_leave(&hosts);
    return status;
}
