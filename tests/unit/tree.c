/* What every kd-tree satisfies, whatever its triangles. */
#include "scene/mesh.h"
#include "tests/support/drawing.h"

#include <string.h>

typedef struct census {
    const tsr_mesh *mesh;
    const model *shape;
    uint8_t *seen;
} census;

static uint32_t check_cluster(const census *self, const tsr_cluster *cluster, const float box[6])
{
    const tsr_tree *tree = &self->mesh->tree;
    assert_in_range(cluster->triangle_count, 1, TSR_CLUSTER_TRIANGLES);
    assert_in_range(cluster->vertex_count, 1, TSR_CLUSTER_VERTICES);
    for (uint32_t i = cluster->first_triangle; i < cluster->first_triangle + cluster->triangle_count; i++) {
        assert_true(tree->ids[i] < self->shape->triangle_count && !self->seen[tree->ids[i]]++);
        for (int corner = 0; corner < 3; corner++) {
            const uint32_t local = tsr_corner(tree->corners[i], corner);
            assert_true(local < cluster->vertex_count);
            const tsr_vertex *vertex = &tree->vertices[cluster->first_vertex + local];
            const double *source = self->shape->positions[self->shape->triangles[tree->ids[i]][corner]];
            const tsr_tree_space *space = &self->mesh->space;
            const float at[3] = {vertex->x, vertex->y, vertex->z};
            const double origin[3] = {space->origin.x, space->origin.y, space->origin.z};
            for (int axis = 0; axis < 3; axis++)
                assert_true(at[axis] >= box[axis] && at[axis] <= box[axis + 3] &&
                            fabs(at[axis] - (source[axis] - origin[axis]) * space->scale) < 1e-7);
        }
    }
    return cluster->triangle_count;
}

static uint32_t check_node(const census *self, const tsr_node *node, const float outer[6], int depth)
{
    uint32_t triangles = 0;
    assert_in_range(node->child_count, 1, TSR_NODE_WIDTH);
    assert_true(depth < 16);
    for (uint32_t child = 0; child < node->child_count; child++) {
        float box[6];
        for (int side = 0; side < 6; side++) {
            box[side] = node->bounds[side][child];
            assert_true(box[side] >= outer[side % 3] && box[side] <= outer[side % 3 + 3]);
        }
        const uint32_t index = node->first_child + child;
        triangles += node->has_clusters ? check_cluster(self, &self->mesh->tree.clusters[index], box)
                                        : check_node(self, &self->mesh->tree.nodes[index], box, depth + 1);
    }
    assert_int_equal(node->triangle_count, triangles);
    return triangles;
}

/* Frees the model. */
static void assert_sound_for_any_threads(model shape)
{
    tsr_mesh *meshes[2];
    const tsr_mesh_desc desc = model_desc(&shape);
    for (uint32_t i = 0; i < 2; i++) {
        tsr_runtime *runtime = RUNTIME(.threads = 1 + 6 * i);
        assert_ok(tsr_mesh_create(runtime, &desc, &meshes[i], &error));
        tsr_runtime_destroy(runtime);
    }
    const census self = {meshes[1], &shape, tsr_alloc(shape.triangle_count, 1, NULL)};
    assert_int_equal(check_node(&self, self.mesh->tree.nodes, (const float[]){-1, -1, -1, 1, 1, 1}, 0),
                     shape.triangle_count);
    for (int array = 0; array < TSR_MESH_ARRAYS; array++) {
        const tsr_block *one = &meshes[0]->arrays[array], *other = &meshes[1]->arrays[array];
        assert_int_equal(one->bytes, other->bytes);
        assert_true(!one->bytes || memcmp(one->data, other->data, one->bytes) == 0);
    }
    tsr_free(self.seen);
    tsr_mesh_release(meshes[0]), tsr_mesh_release(meshes[1]);
    model_free(&shape);
}

static void a_connected_surface_gives_a_sound_tree(void **state)
{
    (void)state;
    assert_sound_for_any_threads(model_sphere(230));
    assert_sound_for_any_threads(model_grid(8, 1));
}

static void unconnected_triangles_give_a_sound_tree(void **state)
{
    (void)state;
    const uint32_t counts[] = {1, 42, 43, 129, 2049, 40001};
    for (int i = 0; i < 6; i++)
        assert_sound_for_any_threads(model_soup(1, counts[i], 0.1));
}

static void identical_triangles_give_a_sound_tree(void **state)
{
    (void)state;
    model shape = model_make(3, 70000);
    shape.positions[1][0] = shape.positions[2][1] = 1;
    for (uint32_t i = 0; i < shape.triangle_count; i++)
        shape.triangles[i][1] = 1, shape.triangles[i][2] = 2;
    assert_sound_for_any_threads(shape);
}

static void outliers_give_a_sound_tree(void **state)
{
    (void)state;
    model shape = model_soup(2, 30000, 0.01);
    for (int i = 0; i < 80; i++)
        shape.positions[1000L * i][i % 3] = ldexp(i % 2 ? 1 : -1, i);
    assert_sound_for_any_threads(shape);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_connected_surface_gives_a_sound_tree),
        cmocka_unit_test(unconnected_triangles_give_a_sound_tree),
        cmocka_unit_test(identical_triangles_give_a_sound_tree),
        cmocka_unit_test(outliers_give_a_sound_tree),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
