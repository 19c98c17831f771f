/* A missing library, and a device that runs out of memory, stalls or is lost. The linker's --wrap lets this program
 * stand between the drivers and OpenGL. */
#include "raster/gpu/pool.h"
#include "tests/gl/rig.h"

#include <GL/glcorearb.h>
#include <string.h>

static struct {
    bool no_libraries, stalled, lost;
    int blocks_left; /* negative: any number */
    GLenum pending_error;
} fault;

static tsr_opengl_function *(*real_find)(const char *name);

static void make_storage(GLuint buffer, GLsizeiptr bytes, const void *data, GLbitfield flags)
{
    const bool is_block = !(flags & GL_MAP_PERSISTENT_BIT);
    if (is_block && !fault.blocks_left) {
        fault.pending_error = GL_OUT_OF_MEMORY;
        return;
    }
    fault.blocks_left -= is_block;
    ((PFNGLNAMEDBUFFERSTORAGEPROC)real_find("glNamedBufferStorage"))(buffer, bytes, data, flags);
}

static GLenum get_error(void)
{
    const GLenum pending = fault.pending_error;
    fault.pending_error = GL_NO_ERROR;
    return pending ? pending : ((PFNGLGETERRORPROC)real_find("glGetError"))();
}

static GLenum wait_for(GLsync fence, GLbitfield flags, GLuint64 timeout_ns)
{
    const GLenum result = ((PFNGLCLIENTWAITSYNCPROC)real_find("glClientWaitSync"))(fence, flags, timeout_ns);
    return fault.stalled ? GL_TIMEOUT_EXPIRED : result;
}

static GLenum reset_status(void)
{
    return fault.lost ? GL_UNKNOWN_CONTEXT_RESET : GL_NO_ERROR;
}

static tsr_opengl_function *find(const char *name)
{
    return !strcmp(name, "glNamedBufferStorage")       ? (tsr_opengl_function *)make_storage
           : !strcmp(name, "glGetError")               ? (tsr_opengl_function *)get_error
           : !strcmp(name, "glClientWaitSync")         ? (tsr_opengl_function *)wait_for
           : !strcmp(name, "glGetGraphicsResetStatus") ? (tsr_opengl_function *)reset_status
                                                       : real_find(name);
}

void *__real_dlopen(const char *name, int flags), *__wrap_dlopen(const char *name, int flags);
void *__real_dlsym(void *library, const char *name), *__wrap_dlsym(void *library, const char *name);

void *__wrap_dlopen(const char *name, int flags)
{
    return fault.no_libraries ? NULL : __real_dlopen(name, flags);
}

void *__wrap_dlsym(void *library, const char *name)
{
    void *address = __real_dlsym(library, name);
    if (!address || !strstr(name, "GetProcAddress"))
        return address;
    real_find = (tsr_opengl_function * (*)(const char *)) address;
    return (void *)find;
}

static int mend(void **state)
{
    (void)state;
    memset(&fault, 0, sizeof fault);
    fault.blocks_left = -1;
    return 0;
}

static void a_missing_library_gives_an_error_that_says_what_to_install(void **state)
{
    (void)state;
    fault.no_libraries = true;
    for (const tsr_driver *const *driver = gl_drivers; *driver; driver++) {
        tsr_adapter adapters[TSR_MOST_GPUS];
        uint32_t count = 1;
        tsr_error error;
        assert_int_equal((*driver)->list(adapters, &count, &error), TSR_ERROR_UNSUPPORTED);
        assert_int_equal(count, 0);
        assert_non_null(strstr(error.message, *driver == &tsr_egl_driver ? "libegl1" : "libosmesa6"));
        assert_null((*driver)->find("glClear"));

        void *device = NULL;
        int32_t side = 0;
        assert_int_equal((*driver)->open(&(tsr_device_setup){0}, &device, &side, &error), TSR_ERROR_UNSUPPORTED);
        (*driver)->close(device);
    }
}

static void a_device_draws_a_whole_picture_from_one_block_and_fails_with_none(void **state)
{
    model soup = model_soup(5, 250000, 0.01);
    stage *scene = stage_of(scene_of(*state, model_desc(&soup)));
    model_free(&soup);
    assert_true(scene->version->instances->mesh->cluster_count > TSR_MOST_BLOCK_SLOTS);
    scene->shot.light = TSR_LIGHT_NONE, scene->job.wants_ids = false;
    rig gpu;
    fault.blocks_left = 1;
    rig_open(&gpu, &tsr_egl_driver, 0);
    assert_drawn_as_by_the_cpu(&gpu, scene);
    rig_close(&gpu);

    rig_open(&gpu, &tsr_egl_driver, 0);
    assert_int_equal(rig_draw(&gpu, &scene->job), TSR_ERROR_MEMORY);
    rig_close(&gpu);
    stage_free(scene);
}

static void a_stalled_or_lost_device_fails_its_task(void **state)
{
    stage *scene = stage_of_sphere(*state, 8);
    for (const tsr_driver *const *driver = gl_drivers; *driver; driver++)
        for (int lost = 0; lost < 2; lost++) {
            rig gpu;
            rig_open(&gpu, *driver, 0);
            assert_int_equal(rig_draw(&gpu, &scene->job), TSR_OK);
            fault.lost = lost, fault.stalled = !lost;
            assert_int_equal(rig_draw(&gpu, &scene->job), lost ? TSR_ERROR_SYSTEM : TSR_ERROR_TIMEOUT);
            assert_non_null(strstr(gpu.error.message, lost ? "lost" : "did not finish"));
            rig_close(&gpu);
            mend(NULL);
        }
    stage_free(scene);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(a_missing_library_gives_an_error_that_says_what_to_install, mend),
        cmocka_unit_test_setup(a_device_draws_a_whole_picture_from_one_block_and_fails_with_none, mend),
        cmocka_unit_test_setup(a_stalled_or_lost_device_fails_its_task, mend),
    };
    return cmocka_run_group_tests(tests, share_runtime, stop_shared_runtime);
}
