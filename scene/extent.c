/* Finds a scene's farthest vertex in a direction, by branch and bound. */
#include "scene/extent.h"

typedef struct search {
    const tsr_instance *instance;
    const tsr_tree *tree;
    tsr_vec3 direction; /* in tree coordinates */
    double offset;
    tsr_outpost best;
    bool wants_place; /* then ties are searched too */
} search;

static bool is_beyond(tsr_outpost first, tsr_outpost second)
{
    return first.extent != second.extent ? first.extent > second.extent
           : first.at.x != second.at.x   ? first.at.x > second.at.x
           : first.at.y != second.at.y   ? first.at.y > second.at.y
                                         : first.at.z > second.at.z;
}

static bool is_promising(const search *self, double value)
{
    return value > self->best.extent || (self->wants_place && value == self->best.extent && value > -INFINITY);
}

static void offer(search *self, tsr_outpost found)
{
    if (is_beyond(found, self->best))
        self->best = found;
}

static double value_at(const search *self, float x, float y, float z)
{
    return tsr_dot(self->direction, (tsr_vec3){x, y, z}) + self->offset;
}

static void search_cluster(search *self, const tsr_cluster *cluster)
{
    const tsr_vertex *vertices = self->tree->vertices + cluster->first_vertex;
    for (size_t i = 0; i < cluster->vertex_count; i++) {
        const double value = value_at(self, vertices[i].x, vertices[i].y, vertices[i].z);
        if (!is_promising(self, value))
            continue;
        const tsr_tree_space *space = &self->instance->mesh->space;
        const tsr_vec3 inside = tsr_scale((tsr_vec3){vertices[i].x, vertices[i].y, vertices[i].z}, 1 / space->scale);
        offer(self, (tsr_outpost){value, tsr_instance_point(self->instance, tsr_add(space->origin, inside))});
    }
}

/* The recursion is as deep as the tree. */
static void search_node(search *self, const tsr_node *node) // NOLINT(misc-no-recursion)
{
    const float *x = node->bounds[self->direction.x < 0 ? 0 : 3], *y = node->bounds[self->direction.y < 0 ? 1 : 4];
    const float *z = node->bounds[self->direction.z < 0 ? 2 : 5];
    double most[TSR_NODE_WIDTH] = {0};
    for (uint32_t child = 0; child < node->child_count; child++)
        most[child] = value_at(self, x[child], y[child], z[child]);
    for (;;) {
        uint32_t next = 0;
        for (uint32_t child = 1; child < node->child_count; child++)
            next = most[child] > most[next] ? child : next;
        if (!is_promising(self, most[next]))
            return;
        most[next] = -INFINITY;
        if (node->has_clusters)
            search_cluster(self, &self->tree->clusters[node->first_child + next]);
        else
            search_node(self, &self->tree->nodes[node->first_child + next]);
    }
}

static tsr_outpost search_scene(search self, const tsr_scene_version *version, tsr_vec3 from, tsr_vec3 direction)
{
    for (size_t i = 0; i < version->info.instance_count; i++) {
        self.instance = &version->instances[i];
        double row[4];
        tsr_instance_row(self.instance, from, direction, row);
        self.tree = &self.instance->mesh->tree, self.direction = tsr_vec3_of(row), self.offset = row[3];
        if (tsr_instance_is_drawn(self.instance))
            search_node(&self, self.tree->nodes);
    }
    for (int corner = 0; corner < 8 && version->medium; corner++) {
        const tsr_vec3 at = tsr_medium_corner(version->medium, corner);
        offer(&self, (tsr_outpost){tsr_dot(direction, tsr_subtract(at, from)), at});
    }
    return self.best;
}

double tsr_scene_extent(const tsr_scene_version *version, tsr_vec3 from, tsr_vec3 direction, double at_least)
{
    return search_scene((search){.best.extent = at_least}, version, from, direction).extent;
}

tsr_outpost tsr_scene_outermost(const tsr_scene_version *version, tsr_vec3 from, tsr_vec3 direction)
{
    return search_scene((search){.best = {-INFINITY, from}, .wants_place = true}, version, from, direction);
}

void tsr_combine_outposts(void *into, const void *from, size_t bytes)
{
    tsr_outpost *kept = into;
    const tsr_outpost *others = from;
    for (size_t i = 0; i < bytes / sizeof *kept; i++)
        if (is_beyond(others[i], kept[i]))
            kept[i] = others[i];
}

tsr_ranks *tsr_scene_ranks(const tsr_scene_version *version)
{
    for (size_t i = 0; !version->ranks && i < version->info.instance_count; i++)
        if (version->instances[i].mesh->ranks)
            return version->instances[i].mesh->ranks;
    return version->ranks;
}

double tsr_scene_reach(const tsr_scene_version *version, tsr_vec3 from)
{
    double farthest = 0;
    for (int corner = 0; corner < 8 && version->has_bounds; corner++)
        farthest = fmax(farthest, tsr_length(tsr_subtract(tsr_bounds_corner(version->info.bounds, corner), from)));
    return farthest;
}
