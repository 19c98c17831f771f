/* Gathers the binary kd-tree into wide nodes, a level at a time.
 *
 * The binary tree is implicit: a run of clusters divides at the shallowest plane within it. */
#include "base/error.h"
#include "scene/build.h"

enum { MOST_LEVELS = 128, NODES_PER_CALL = 32 };

/* A node that is yet to be stored: a run of clusters, and where its children begin. */
typedef struct draft {
    uint32_t starts[TSR_NODE_WIDTH + 1];
    uint32_t child_count, first_child;
} draft;

typedef struct gatherer {
    const tsr_build *build;
    draft *drafts;
    size_t capacity;
    size_t first, end; /* the present level's nodes */
    void (*visit)(const struct gatherer *self, size_t node);
} gatherer;

static draft draft_of(uint32_t first_cluster, uint32_t end_cluster)
{
    return (draft){.starts = {first_cluster, end_cluster}, .child_count = 1};
}

static bool holds_clusters(const draft *node)
{
    return node->starts[node->child_count] - node->starts[0] <= TSR_NODE_WIDTH;
}

/* Halves the largest child, until the node is full or every child can list its clusters. */
static void divide(const gatherer *self, size_t index)
{
    const uint8_t *depths = self->build->mesh->arrays[TSR_MESH_PLANE_DEPTHS].data;
    draft *node = &self->drafts[index];
    for (uint32_t *starts = node->starts; node->child_count < TSR_NODE_WIDTH; node->child_count++) {
        uint32_t largest = 0;
        for (uint32_t child = 1; child < node->child_count; child++)
            if (starts[child + 1] - starts[child] > starts[largest + 1] - starts[largest])
                largest = child;
        if (starts[largest + 1] - starts[largest] <= TSR_NODE_WIDTH)
            return;
        uint32_t cut = starts[largest] + 1;
        uint8_t shallowest = depths[cut];
        for (uint32_t cluster = cut + 1; cluster < starts[largest + 1]; cluster++)
            if (depths[cluster] < shallowest)
                shallowest = depths[cut = cluster];
        memmove(starts + largest + 2, starts + largest + 1, (node->child_count - largest) * sizeof *starts);
        starts[largest + 1] = cut;
    }
}

static void enclose_children(const tsr_node *node, float bounds[6])
{
    for (int side = 0; side < 6; side++) {
        bounds[side] = node->bounds[side][0];
        for (uint32_t child = 1; child < node->child_count; child++)
            bounds[side] = side < 3 ? TSR_MIN(bounds[side], node->bounds[side][child])
                                    : TSR_MAX(bounds[side], node->bounds[side][child]);
    }
}

/* The level below has been stored. */
static void store(const gatherer *self, size_t index)
{
    const tsr_tree *tree = &self->build->mesh->tree;
    const draft *from = &self->drafts[index];
    const uint32_t first = from->starts[0], end = from->starts[from->child_count];
    tsr_node *node = &tree->nodes[index];
    node->has_clusters = holds_clusters(from);
    node->first_child = node->has_clusters ? first : from->first_child;
    node->child_count = node->has_clusters ? end - first : from->child_count;
    node->first_triangle = tree->clusters[first].first_triangle;
    node->triangle_count =
        tree->clusters[end - 1].first_triangle + tree->clusters[end - 1].triangle_count - node->first_triangle;
    for (size_t child = 0; child < node->child_count; child++) {
        float bounds[6];
        if (node->has_clusters)
            memcpy(bounds, (const float *)self->build->cluster_bounds.data + 6 * (first + child), sizeof bounds);
        else
            enclose_children(&tree->nodes[node->first_child + child], bounds);
        for (int side = 0; side < 6; side++)
            node->bounds[side][child] = bounds[side];
    }
}

static void visit_some(void *context, size_t index, uint32_t worker)
{
    (void)worker;
    const gatherer *self = context;
    const size_t first = self->first + index * NODES_PER_CALL;
    for (size_t node = first; node < TSR_MIN(first + NODES_PER_CALL, self->end); node++)
        self->visit(self, node);
}

static void visit_level(gatherer *self, const size_t level[2], void (*visit)(const gatherer *, size_t))
{
    self->first = level[0], self->end = level[1], self->visit = visit;
    tsr_parallel_for(self->build->team, tsr_divide_up(level[1] - level[0], NODES_PER_CALL), visit_some, self);
}

static tsr_status gather(gatherer *self, tsr_build *build)
{
    TSR_TRY(TSR_GROW(self->drafts, self->capacity, 1 + build->mesh->cluster_count / 8, build->error));
    self->drafts[0] = draft_of(0, (uint32_t)build->mesh->cluster_count);
    size_t level_starts[MOST_LEVELS] = {0, 1}, levels = 0, count = 1;
    for (; level_starts[levels] < count; level_starts[++levels + 1] = count) {
        visit_level(self, level_starts + levels, divide);
        for (size_t node = self->first; node < self->end; node++) {
            if (holds_clusters(&self->drafts[node]))
                continue;
            TSR_TRY(TSR_GROW(self->drafts, self->capacity, count + TSR_NODE_WIDTH, build->error));
            draft *parent = &self->drafts[node];
            parent->first_child = (uint32_t)count;
            for (uint32_t child = 0; child < parent->child_count; child++)
                self->drafts[count++] = draft_of(parent->starts[child], parent->starts[child + 1]);
        }
    }
    TSR_TRY(tsr_build_array(build, TSR_MESH_NODES, count, sizeof(tsr_node)));
    build->mesh->node_count = count;
    while (levels--)
        visit_level(self, level_starts + levels, store);
    return TSR_OK;
}

tsr_status tsr_build_nodes(tsr_build *build)
{
    gatherer self = {.build = build};
    const tsr_status status = gather(&self, build);
    tsr_free(self.drafts);
    return status;
}
