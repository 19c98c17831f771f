/* Pictures of a running simulation: half a swing of a drumhead, as in_situ_0.png to in_situ_3.png. The mesh keeps its
 * tree, and each frame is drawn while the next steps are computed. */
#include <math.h>
#include <stdio.h>
#include <tessera/tessera.h>

enum { CELLS = 64, SIDE = CELLS + 1, PICTURES = 4, STEPS_PER_PICTURE = 19 };

/* The simulation's own layout, which Tessera reads through strides. */
static struct node {
    float position[3], color[3], speed;
} nodes[SIDE][SIDE];
static uint32_t triangles[CELLS][CELLS][6];

static const tsr_array positions = {nodes[0][0].position, TSR_FLOAT32, sizeof(struct node)};
static const tsr_array colors = {nodes[0][0].color, TSR_FLOAT32, sizeof(struct node)};

static void set_height(struct node *node, float height)
{
    const float up = fmaxf(height / 12, 0), down = fmaxf(-height / 12, 0);
    node->position[1] = height;
    node->color[0] = 1 - down, node->color[1] = 1 - 0.7F * (up + down), node->color[2] = 1 - up;
}

static void begin(void)
{
    for (uint32_t z = 0; z < SIDE; z++)
        for (uint32_t x = 0; x < SIDE; x++) {
            nodes[z][x].position[0] = (float)x, nodes[z][x].position[2] = (float)z;
            set_height(&nodes[z][x], (float)(10 * sin(2 * M_PI * x / CELLS) * sin(M_PI * z / CELLS)));
            const uint32_t corners[6] = {0, SIDE, 1, 1, SIDE, SIDE + 1};
            for (int i = 0; i < 6 && x < CELLS && z < CELLS; i++)
                triangles[z][x][i] = z * SIDE + x + corners[i];
        }
}

/* The wave equation, at half a cell a step. */
static void step(void)
{
    for (int z = 1; z < CELLS; z++)
        for (int x = 1; x < CELLS; x++) {
            const float around = nodes[z - 1][x].position[1] + nodes[z + 1][x].position[1] +
                                 nodes[z][x - 1].position[1] + nodes[z][x + 1].position[1];
            nodes[z][x].speed += around / 4 - nodes[z][x].position[1];
        }
    for (int z = 1; z < CELLS; z++)
        for (int x = 1; x < CELLS; x++)
            set_height(&nodes[z][x], nodes[z][x].position[1] + nodes[z][x].speed);
}

/* Draws the present state while the simulation moves on, and then puts the new state in the scene. */
static bool draw_and_advance(tsr_runtime *runtime, tsr_scene *scene, tsr_mesh **mesh, int number, tsr_error *error)
{
    const tsr_camera camera = {TSR_DESC(tsr_camera), .eye = {32, 62, 145}, .target = {32, 0, 32}};
    const tsr_frame_desc view = {
        TSR_DESC(tsr_frame_desc),       .scene = scene, .camera = &camera, .width = 640, .height = 480,
        .background = {30, 34, 42, 255}};
    tsr_frame *frame = NULL;
    if (tsr_frame_submit(runtime, &view, &frame, error))
        return false;
    for (int i = 0; i < STEPS_PER_PICTURE; i++)
        step();

    char path[32];
    snprintf(path, sizeof path, "in_situ_%d.png", number);
    const tsr_refit_desc state = {TSR_DESC(tsr_refit_desc), .positions = positions, .colors = colors};
    tsr_picture picture = {TSR_DESC(tsr_picture)};
    tsr_mesh *moved = NULL;
    const bool failed = tsr_mesh_refit(runtime, *mesh, &state, &moved, error) ||
                        tsr_scene_set_mesh(scene, 0, moved, error) || tsr_frame_map(frame, &picture, error) ||
                        tsr_picture_write(&picture, TSR_PLANE_COLOR, path, error);
    tsr_frame_release(frame);
    tsr_mesh_release(*mesh);
    *mesh = moved;
    return !failed;
}

int main(void)
{
    tsr_runtime *runtime = NULL;
    tsr_scene *scene = NULL;
    const tsr_mesh_desc mesh = {TSR_DESC(tsr_mesh_desc),
                                .vertex_count = SIDE * SIDE,
                                .triangle_count = 2 * CELLS * CELLS,
                                .positions = positions,
                                .colors = colors,
                                .indices.data = triangles};
    tsr_instance_desc instance = {TSR_DESC(tsr_instance_desc)};
    tsr_error error;

    begin();
    bool failed = tsr_runtime_create(NULL, &runtime, &error) ||
                  tsr_mesh_create(runtime, &mesh, &instance.mesh, &error) || tsr_scene_create(&scene, &error) ||
                  tsr_scene_add(scene, &instance, NULL, &error);
    for (int number = 0; number < PICTURES && !failed; number++)
        failed = !draw_and_advance(runtime, scene, &instance.mesh, number, &error);
    if (failed)
        fprintf(stderr, "%s\n", error.message);

    tsr_scene_destroy(scene);
    tsr_mesh_release(instance.mesh);
    tsr_runtime_destroy(runtime);
    return failed;
}
