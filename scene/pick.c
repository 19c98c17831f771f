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
    double pixel[2];   /* its width and height, at distance 1 */
    tsr_hit hit;
} search;

static double value_at(const double row[4], double x, double y, double z)
{
    return tsr_dot(tsr_vec3_of(row), (tsr_vec3){x, y, z}) + row[3];
}

/* How much larger a pixel is at this distance than at 1. */
static double spread_at(const search *self, double distance)
{
    return self->view->orthographic ? 1 : distance;
}

/* The least and the greatest value. Rounding is monotonic, so no vertex falls outside them. */
static void range_over(const double row[4], const float bounds[6], double range[2])
{
    const int x = row[0] < 0 ? 3 : 0, y = row[1] < 0 ? 3 : 0, z = row[2] < 0 ? 3 : 0;
    range[0] = value_at(row, bounds[x], bounds[1 + y], bounds[2 + z]);
    range[1] = value_at(row, bounds[3 - x], bounds[4 - y], bounds[5 - z]);
}

/* The least distance at which the ray may meet something in the box, or infinity. */
static double entry_distance(const search *self, const float bounds[6])
{
    double distances[2];
    range_over(self->rows[2], bounds, distances);
    if (distances[1] < self->view->near_distance)
        return INFINITY;
    const double radius = tsr_instance_radius(self->instance) * spread_at(self, distances[1]);
    for (int axis = 0; axis < 2; axis++) {
        double range[2];
        range_over(self->rows[axis], bounds, range);
        if (range[0] > radius * self->pixel[axis] || range[1] < -radius * self->pixel[axis])
            return INFINITY;
    }
    return distances[0];
}

/* Each of these says whether the ray meets the primitive, and if so, where. */
static bool meets_triangle(tsr_vec3 a, tsr_vec3 b, tsr_vec3 c, double weights[3])
{
    const double areas[3] = {b.x * c.y - c.x * b.y, c.x * a.y - a.x * c.y, a.x * b.y - b.x * a.y};
    if (((areas[0] < 0) | (areas[1] < 0) | (areas[2] < 0)) == ((areas[0] > 0) | (areas[1] > 0) | (areas[2] > 0)))
        return false;
    for (int corner = 0; corner < 3; corner++)
        weights[corner] = areas[corner] / (areas[0] + areas[1] + areas[2]);
    return true;
}

/* A point is a line whose ends coincide. */
static bool meets_line(const search *self, tsr_vec3 a, tsr_vec3 b, double weights[3])
{
    const double near = self->view->near_distance;
    if (a.z < near && b.z < near)
        return false;
    const double shares[2] = {a.z < near ? (near - a.z) / (b.z - a.z) : 0, b.z < near ? (near - a.z) / (b.z - a.z) : 1};
    tsr_vec3 ends[2]; /* of what lies beyond the near plane, in pixels */
    double spreads[2];
    for (int end = 0; end < 2; end++) {
        const tsr_vec3 at = tsr_add(a, tsr_scale(tsr_subtract(b, a), shares[end]));
        spreads[end] = spread_at(self, at.z);
        ends[end] = tsr_scale((tsr_vec3){at.x / self->pixel[0], at.y / self->pixel[1], 0}, 1 / spreads[end]);
    }
    const tsr_vec3 step = tsr_subtract(ends[1], ends[0]);
    const double squared = tsr_dot(step, step), nearer_end = b.z < a.z;
    const double seen = squared > 0 ? TSR_CLAMP(-tsr_dot(ends[0], step) / squared, 0, 1) : nearer_end;
    const double along = seen * spreads[0] / (seen * spreads[0] + (1 - seen) * spreads[1]);
    weights[1] = shares[0] + along * (shares[1] - shares[0]), weights[0] = 1 - weights[1], weights[2] = 0;
    return tsr_length(tsr_add(ends[0], tsr_scale(step, seen))) <= tsr_instance_radius(self->instance);
}

static void try_primitive(search *self, const tsr_cluster *cluster, size_t index, const tsr_vec3 *seen)
{
    const tsr_mesh *mesh = self->instance->mesh;
    const tsr_corners corners = mesh->tree.corners[cluster->first_triangle + index];
    const tsr_vec3 a = seen[tsr_corner(corners, 0)], b = seen[tsr_corner(corners, 1)], c = seen[tsr_corner(corners, 2)];
    double weights[3];
    if (mesh->primitive == TSR_TRIANGLES ? !meets_triangle(a, b, c, weights) : !meets_line(self, a, b, weights))
        return;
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
        try_primitive(self, cluster, i, seen);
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
    self.pixel[0] = (view.window[1] - view.window[0]) / desc->width;
    self.pixel[1] = (view.window[3] - view.window[2]) / desc->height;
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
