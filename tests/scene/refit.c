/* A refitted mesh draws exactly as one that is created from the same arrays. */
#include "tests/scene/scenes.h"

#include "numa/team.h"
#include "scene/mesh.h"

/* A mesh, and the desc that would create it. */
typedef struct subject {
    tsr_runtime *runtime;
    tsr_mesh_desc desc;
    tsr_mesh *mesh;
} subject;

static subject subject_of(tsr_runtime *runtime, tsr_mesh_desc desc)
{
    return (subject){runtime, desc, make_mesh(runtime, desc)};
}

/* Says whether the tree was kept. */
static bool refit(subject *self, tsr_refit_desc change)
{
    if (change.positions.data)
        self->desc.positions = change.positions;
    if (change.normals.data)
        self->desc.normals = change.normals;
    if (change.colors.data || change.triangle_colors.data)
        self->desc.colors = change.colors, self->desc.triangle_colors = change.triangle_colors;
    tsr_mesh *next = NULL, *fresh = make_mesh(self->runtime, self->desc);
    assert_ok(tsr_mesh_refit(self->runtime, self->mesh, &change, &next, &error));
    assert_int_not_equal(next->born_ns, self->mesh->born_ns);
    tsr_mesh_release(self->mesh);
    self->mesh = next;
    const tsr_mesh_info ours = mesh_info(next), expected = mesh_info(fresh);
    assert_memory_equal(ours.bounds, expected.bounds, sizeof ours.bounds);
    assert_near(ours.area, expected.area, 1e-9 * expected.area);
    assert_true(ours.skipped_triangles == expected.skipped_triangles && ours.has_colors == expected.has_colors);
    assert_int_equal(hash_of_mesh(self->runtime, next), hash_of_mesh(self->runtime, fresh));
    tsr_mesh_release(fresh);
    return ours.refitted;
}

static tsr_array array_of(const model *shape)
{
    return (tsr_array){.data = shape->positions, .type = TSR_FLOAT64};
}

/* Equal positions stay equal. */
static void bend(model *shape, double scale, double offset)
{
    for (uint32_t i = 0; i < shape->vertex_count; i++) {
        double *at = shape->positions[i];
        const double bent[3] = {at[0] + 0.2 * at[1] * at[1], at[1] + 0.1 * at[2], at[2] - 0.1 * at[0] * at[1]};
        for (int axis = 0; axis < 3; axis++)
            at[axis] = bent[axis] * scale + offset;
    }
}

static void new_positions_keep_the_tree_at_any_scale_and_origin(void **state)
{
    static const double spaces[][2] = {{1, 0}, {1e-9, 0}, {1e9, 0}, {10, 5e6}, {1, 0}};
    model shape = model_sphere(60);
    subject self = subject_of(*state, model_desc(&shape));
    for (size_t i = 0; i < TSR_COUNT(spaces); i++) {
        model moved = model_sphere(60);
        bend(&moved, spaces[i][0], spaces[i][1]);
        assert_true(refit(&self, REFIT(.positions = array_of(&moved))));
        model_free(&moved);
    }
    tsr_mesh_release(self.mesh), model_free(&shape);
}

static void welded_corners_may_move_together_and_part(void **state)
{
    model sphere = model_sphere(20), shape = unconnected(&sphere);
    subject self = subject_of(*state, unconnected_desc(&shape));
    bend(&shape, 1, 0);
    assert_true(refit(&self, REFIT(.positions = array_of(&shape))));
    for (uint32_t i = 0; i < shape.vertex_count; i += 7)
        shape.positions[i][1] += 0.2;
    assert_false(refit(&self, REFIT(.positions = array_of(&shape))));
    for (uint32_t i = 0; i < shape.vertex_count; i += 5)
        shape.positions[i][0] += 0.2;
    assert_true(refit(&self, REFIT(.positions = array_of(&shape))));
    tsr_mesh_release(self.mesh), model_free(&shape), model_free(&sphere);
}

static void the_tree_is_rebuilt_only_when_other_triangles_are_skipped(void **state)
{
    model shape = model_sphere(20);
    subject self = subject_of(*state, model_desc(&shape));
    const tsr_refit_desc change = REFIT(.positions = array_of(&shape));
    shape.positions[300][1] = NAN;
    assert_false(refit(&self, change));
    bend(&shape, 1, 0);
    assert_true(refit(&self, change));
    memset(shape.positions[300], 0, sizeof(double[3]));
    assert_false(refit(&self, change));
    tsr_mesh_release(self.mesh), model_free(&shape);
}

/* Some vertices, or all, may be NaN. */
static void reshape(model *shape, const model *rest, uint64_t *seed)
{
    memcpy(shape->positions, rest->positions, shape->vertex_count * sizeof(double[3]));
    bend(shape, random_between(seed, 0.3, 3), random_below(seed, 2) * 4e6);
    const uint32_t kind = random_below(seed, 8);
    for (uint32_t i = 0; i < shape->vertex_count; i++)
        if (kind == 0 || (kind < 4 && i % 11 == 0))
            shape->positions[i][i % 3] = i % 2 ? NAN : INFINITY;
}

static void any_run_of_refits_matches_a_new_mesh(void **state)
{
    model sphere = model_sphere(10), apart = unconnected(&sphere), values = model_soup(3, apart.vertex_count, 0.5);
    uint64_t seed = 1;
    for (int round = 0; round < 48; round++) {
        model shape = round % 2 ? unconnected(&sphere) : model_sphere(10);
        const model *rest = round % 2 ? &apart : &sphere;
        reshape(&shape, rest, &seed);
        tsr_mesh_desc desc = round % 2 ? unconnected_desc(&shape) : model_desc(&shape);
        desc.flat = round % 6 > 3;
        subject self = subject_of(*state, desc);
        for (int step = 0; step < 6; step++) {
            tsr_refit_desc change = REFIT();
            tsr_array *arrays[] = {&change.normals, &change.colors, &change.triangle_colors};
            for (int i = 0; i < 3; i++)
                if (!random_below(&seed, 5))
                    *arrays[i] = (tsr_array){.data = values.positions + random_below(&seed, 99), .type = TSR_FLOAT64};
            if (random_below(&seed, 2))
                reshape(&shape, rest, &seed), change.positions = array_of(&shape);
            refit(&self, change);
        }
        tsr_mesh_release(self.mesh), model_free(&shape);
    }
    model_free(&sphere), model_free(&apart), model_free(&values);
}

static void unchanged_arrays_are_shared_and_the_old_mesh_stays_as_it_was(void **state)
{
    model shape = model_sphere(20);
    tsr_mesh *old = make_mesh(*state, model_desc(&shape)), *painted = NULL, *moved = NULL;
    const uint64_t before = hash_of_mesh(*state, old);
    bend(&shape, 1, 0);
    assert_ok(tsr_mesh_refit(*state, old, &REFIT(.colors = array_of(&shape)), &painted, &error));
    assert_ok(tsr_mesh_refit(*state, painted, &REFIT(.positions = array_of(&shape)), &moved, &error));
    assert_true(painted->tree.vertices == old->tree.vertices && painted->tree.nodes == old->tree.nodes);
    assert_true(moved->tree.corners == old->tree.corners && moved->tree.vertex_colors == painted->tree.vertex_colors);
    tsr_mesh_release(moved), tsr_mesh_release(painted);
    assert_int_equal(hash_of_mesh(*state, old), before);
    tsr_mesh_release(old), model_free(&shape);
}

/* Only a real machine's layout asks for replicas, so this one is told to. The kernel's refusal is no error. */
static void replicas_follow_the_refitting_runtime_and_are_shared_too(void **state)
{
    tsr_runtime *replicating = RUNTIME(.threads = 2);
    tsr_team *team = NULL;
    assert_ok(tsr_team_of(replicating, &team, &error));
    tsr_layout *layout = (tsr_layout *)tsr_team_layout(team);
    layout->replication = TSR_REPLICATE_ALWAYS, layout->replicas = (tsr_policy){0};
    tsr_policy_add(&layout->replicas, 0), tsr_policy_add(&layout->replicas, 2);
    model shape = model_sphere(60);
    subject self = subject_of(*state, model_desc(&shape));
    self.runtime = replicating;
    assert_true(refit(&self, REFIT(.colors = array_of(&shape))) && self.mesh->replica_slots == 3);
    const tsr_tree before = *tsr_mesh_tree(self.mesh, 0);
    assert_true(refit(&self, REFIT(.normals = array_of(&shape))));
    const tsr_tree *first = tsr_mesh_tree(self.mesh, 0), *last = tsr_mesh_tree(self.mesh, 2);
    assert_true(first->corners == before.corners && first->corners != last->corners);
    assert_true(first->vertices != before.vertices && first->vertices != last->vertices);
    self.runtime = *state;
    assert_true(refit(&self, REFIT(.positions = array_of(&shape))));
    tsr_mesh_release(self.mesh), model_free(&shape), tsr_runtime_destroy(replicating);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(new_positions_keep_the_tree_at_any_scale_and_origin),
        cmocka_unit_test(welded_corners_may_move_together_and_part),
        cmocka_unit_test(the_tree_is_rebuilt_only_when_other_triangles_are_skipped),
        cmocka_unit_test(any_run_of_refits_matches_a_new_mesh),
        cmocka_unit_test(unchanged_arrays_are_shared_and_the_old_mesh_stays_as_it_was),
        cmocka_unit_test(replicas_follow_the_refitting_runtime_and_are_shared_too),
    };
    return cmocka_run_group_tests(tests, share_runtime, stop_shared_runtime);
}
