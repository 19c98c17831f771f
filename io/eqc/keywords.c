/* The grammar of Equalizer's files: which keywords each block has, and what follows each. */
#include "base/maths.h"
#include "io/eqc/entries.h"

#define KEY(word, kind) .name = (word), .shape = TSR_EQC_##kind
#define BLOCK(word, table) KEY(word, BLOCK), .inside = (table)
#define VECTOR(word, count) KEY(word, VECTOR), .length = (count)
#define CHOICE(word, list) KEY(word, CHOICE), .words = (list)
#define SET(word, list) KEY(word, SET), .words = (list)
#define UNUSED .is_unused = true
#define NAME KEY("name", TEXT)
#define VIEWPORT VECTOR("viewport", 4)
#define EYES SET("eye", "CYCLOP LEFT RIGHT")

static const tsr_eqc_keyword nothing[] = {{0}};

static const tsr_eqc_keyword connection[] = {
    {CHOICE("type", "TCPIP SDP IB PIPE RSP RDMA UDT"), UNUSED},
    {KEY("hostname", TEXT), UNUSED},
    {KEY("interface", TEXT), UNUSED},
    {KEY("port", WHOLE), UNUSED},
    {KEY("tcpip_port", WHOLE), UNUSED},
    {KEY("bandwidth", WHOLE), UNUSED},
    {KEY("filename", TEXT), UNUSED},
    {KEY("pipe_filename", TEXT), UNUSED},
    {KEY("launch_command", TEXT), UNUSED},
    {KEY("launch_command_quote", TEXT), UNUSED},
    {KEY("launch_timeout", SETTING), UNUSED},
    {0},
};

static const tsr_eqc_keyword channel_attributes[] = {{KEY("hint_statistics", SETTING), UNUSED},
                                                     {KEY("hint_sendtoken", SETTING), UNUSED},
                                                     {KEY("dump_image", TEXT), UNUSED},
                                                     {0}};

static const tsr_eqc_keyword channel[] = {{NAME}, {VIEWPORT}, {BLOCK("attributes", channel_attributes)}, {0}};

/* Those that only ask for buffers to composite with are met without being read. */
static const tsr_eqc_keyword window_attributes[] = {
    {KEY("hint_fullscreen", SETTING)},
    {KEY("hint_drawable", SETTING)},
    {KEY("hint_doublebuffer", SETTING)},
    {KEY("planes_alpha", SETTING)},
    {KEY("planes_depth", SETTING)},
    {KEY("planes_stencil", SETTING)},
    {KEY("planes_accum", SETTING)},
    {KEY("planes_accum_alpha", SETTING)},
    {KEY("planes_color", SETTING), UNUSED},
    {KEY("planes_samples", SETTING), UNUSED},
    {KEY("hint_stereo", SETTING), UNUSED},
    {KEY("hint_decoration", SETTING), UNUSED},
    {KEY("hint_swapsync", SETTING), UNUSED},
    {KEY("hint_statistics", SETTING), UNUSED},
    {KEY("hint_screensaver", SETTING), UNUSED},
    {KEY("hint_grab_pointer", SETTING), UNUSED},
    {KEY("hint_core_profile", SETTING), UNUSED},
    {KEY("hint_opengl_major", SETTING), UNUSED},
    {KEY("hint_opengl_minor", SETTING), UNUSED},
    {KEY("hint_width", SETTING), UNUSED},
    {KEY("hint_height", SETTING), UNUSED},
    {0},
};

static const tsr_eqc_keyword window[] = {
    {NAME}, {VIEWPORT}, {BLOCK("attributes", window_attributes)}, {BLOCK("channel", channel)}, {0}};

static const tsr_eqc_keyword pipe_attributes[] = {{KEY("hint_thread", SETTING), UNUSED},
                                                  {KEY("hint_affinity", SETTING), UNUSED},
                                                  {KEY("hint_cuda_gl_interop", SETTING), UNUSED},
                                                  {0}};

static const tsr_eqc_keyword gpu[] = {{NAME},
                                      {VIEWPORT},
                                      {KEY("port", WHOLE), UNUSED},
                                      {KEY("device", WHOLE), UNUSED},
                                      {BLOCK("attributes", pipe_attributes)},
                                      {BLOCK("window", window)},
                                      {0}};

static const tsr_eqc_keyword node_attributes[] = {{KEY("launch_command", TEXT), UNUSED},
                                                  {KEY("launch_command_quote", TEXT), UNUSED},
                                                  {KEY("launch_timeout", SETTING), UNUSED},
                                                  {KEY("thread_model", SETTING), UNUSED},
                                                  {KEY("hint_statistics", SETTING), UNUSED},
                                                  {KEY("hint_affinity", SETTING), UNUSED},
                                                  {0}};

static const tsr_eqc_keyword node[] = {{NAME},
                                       {KEY("host", TEXT), UNUSED},
                                       {BLOCK("connection", connection)},
                                       {BLOCK("attributes", node_attributes)},
                                       {BLOCK("pipe", gpu)},
                                       {0}};

static const tsr_eqc_keyword observer[] = {
    {NAME},
    {KEY("eye_base", NUMBER)},
    {VECTOR("eye_left", 3)},
    {VECTOR("eye_right", 3)},
    {VECTOR("eye_cyclop", 3)},
    {KEY("focus_distance", NUMBER)},
    {CHOICE("focus_mode", "fixed relative_to_origin relative_to_observer")},
    {KEY("opencv_camera", SETTING), UNUSED},
    {KEY("vrpn_tracker", TEXT), UNUSED},
    {KEY("vrpn_tracker_sensor", ANYTHING), UNUSED},
    {KEY("vrpn_tracker_axis", ANYTHING), UNUSED},
    {0},
};

static const tsr_eqc_keyword wall[] = {{VECTOR("bottom_left", 3)},
                                       {VECTOR("bottom_right", 3)},
                                       {VECTOR("top_left", 3)},
                                       {CHOICE("type", "fixed HMD")},
                                       {0}};

static const tsr_eqc_keyword projection[] = {
    {VECTOR("origin", 3)}, {KEY("distance", NUMBER)}, {VECTOR("fov", 2)}, {VECTOR("hpr", 3)}, {0}};

#define FRUSTUM                                                                                                        \
    {BLOCK("wall", wall)},                                                                                             \
    {                                                                                                                  \
        BLOCK("projection", projection)                                                                                \
    }

static const tsr_eqc_keyword view_attributes[] = {
    {KEY("deflect_host", TEXT), UNUSED}, {KEY("deflect_id", TEXT), UNUSED}, {KEY("displaycluster", TEXT), UNUSED}, {0}};

static const tsr_eqc_keyword view[] = {{NAME},
                                       {VIEWPORT},
                                       FRUSTUM,
                                       {KEY("observer", REFERENCE)},
                                       {CHOICE("mode", "MONO STEREO")},
                                       {KEY("displaycluster", TEXT), UNUSED},
                                       {BLOCK("attributes", view_attributes)},
                                       {0}};

static const tsr_eqc_keyword layout[] = {{NAME}, {BLOCK("view", view)}, {0}};

/* A frame's segments always end together, so only the barriers in hardware are lacking. */
static const tsr_eqc_keyword barrier[] = {
    {NAME}, {KEY("nv_group", SETTING), UNUSED}, {KEY("nv_barrier", SETTING), UNUSED}, {0}};

static const tsr_eqc_keyword segment[] = {{NAME},  {KEY("channel", TEXT)},          {VIEWPORT}, {EYES},
                                          FRUSTUM, {BLOCK("swapbarrier", barrier)}, {0}};

static const tsr_eqc_keyword canvas[] = {
    {NAME}, {KEY("layout", LAYOUT)}, FRUSTUM, {BLOCK("swapbarrier", barrier)}, {BLOCK("segment", segment)}, {0}};

static const tsr_eqc_keyword destination[] = {
    {KEY("canvas", REFERENCE)}, {KEY("segment", REFERENCE)}, {KEY("layout", REFERENCE)}, {KEY("view", REFERENCE)}, {0}};

static const tsr_eqc_keyword frame[] = {
    {NAME}, {VIEWPORT}, {CHOICE("type", "texture memory")}, {SET("buffer", "COLOR DEPTH")}, {VECTOR("zoom", 2), UNUSED},
    {0}};

static const tsr_eqc_keyword queue[] = {{NAME}, {KEY("size", LENGTH)}, {0}};

#define CUT_SETTINGS                                                                                                   \
    {KEY("damping", NUMBER)}, {KEY("boundary", LENGTH)}, {KEY("resistance", LENGTH)},                                  \
    {                                                                                                                  \
        KEY("assemble_only_limit", NUMBER), UNUSED                                                                     \
    }

static const tsr_eqc_keyword equalizer[] = {{CHOICE("mode", "2D DB HORIZONTAL VERTICAL")}, CUT_SETTINGS, {0}};

static const tsr_eqc_keyword old_equalizer[] = {
    {CHOICE("mode", "2D DB HORIZONTAL VERTICAL DPLEX DFR DDS")}, {KEY("framerate", NUMBER)}, CUT_SETTINGS, {0}};

static const tsr_eqc_keyword resolution[] = {{KEY("framerate", NUMBER)}, {KEY("damping", NUMBER)}, {0}};

static const tsr_eqc_keyword compound_attributes[] = {{KEY("stereo_mode", SETTING)},
                                                      {SET("stereo_anaglyph_left_mask", "RED GREEN BLUE"), UNUSED},
                                                      {SET("stereo_anaglyph_right_mask", "RED GREEN BLUE"), UNUSED},
                                                      {KEY("update_fov", SETTING), UNUSED},
                                                      {0}};

static const tsr_eqc_keyword compound[] = {
    {BLOCK("compound", compound)},
    {NAME},
    {KEY("channel", CHANNEL), .inside = destination},
    {SET("task", "DRAW CLEAR ASSEMBLE READBACK")},
    {EYES},
    {SET("buffer", "COLOR DEPTH")},
    {SET("buffers", "COLOR DEPTH")},
    {VIEWPORT},
    {VECTOR("range", 2)},
    {KEY("period", WHOLE)},
    {KEY("phase", WHOLE)},
    {VECTOR("pixel", 4)},
    {VECTOR("subpixel", 2)},
    {VECTOR("zoom", 2), UNUSED},
    FRUSTUM,
    {BLOCK("load_equalizer", equalizer)},
    {BLOCK("tree_equalizer", equalizer)},
    {BLOCK("tile_equalizer", queue)},
    {BLOCK("view_equalizer", nothing)},
    {BLOCK("monitor_equalizer", nothing)},
    {BLOCK("framerate_equalizer", nothing)},
    {BLOCK("dfr_equalizer", resolution)},
    {BLOCK("loadbalancer", old_equalizer)},
    {BLOCK("swapbarrier", barrier)},
    {BLOCK("outputframe", frame)},
    {BLOCK("inputframe", frame)},
    {BLOCK("outputtiles", queue)},
    {BLOCK("inputtiles", queue)},
    {BLOCK("attributes", compound_attributes)},
    {0},
};

static const tsr_eqc_keyword config_attributes[] = {
    {KEY("eye_base", NUMBER)}, {KEY("robustness", SETTING), UNUSED}, {0}};

static const tsr_eqc_keyword config[] = {{NAME},
                                         {KEY("latency", WHOLE)},
                                         {BLOCK("attributes", config_attributes)},
                                         {BLOCK("appnode", node)},
                                         {BLOCK("node", node)},
                                         {BLOCK("observer", observer)},
                                         {BLOCK("layout", layout)},
                                         {BLOCK("canvas", canvas)},
                                         {BLOCK("compound", compound)},
                                         {0}};

static const tsr_eqc_keyword server[] = {{BLOCK("connection", connection)}, {BLOCK("config", config)}, {0}};

/* A global is one of these, then a letter for its type and "ATTR_", and then an attribute. */
const tsr_eqc_keyword tsr_eqc_global_keywords[] = {{BLOCK("eq_connection_", connection)},
                                                   {BLOCK("eq_config_", config_attributes)},
                                                   {BLOCK("eq_node_", node_attributes)},
                                                   {BLOCK("eq_pipe_", pipe_attributes)},
                                                   {BLOCK("eq_window_", window_attributes)},
                                                   {BLOCK("eq_channel_", channel_attributes)},
                                                   {BLOCK("eq_view_", view_attributes)},
                                                   {BLOCK("eq_compound_", compound_attributes)},
                                                   {0}};

const tsr_eqc_keyword tsr_eqc_file_keywords[] = {
    {BLOCK("global", tsr_eqc_global_keywords)}, {BLOCK("server", server)}, {0}};

static tsr_word without_start(tsr_word word, size_t length)
{
    length = TSR_MIN(length, word.length);
    return (tsr_word){word.letters + length, word.length - length};
}

/* Shortens a global to its attribute, and gives the table of that. */
static const tsr_eqc_keyword *table_for(const tsr_eqc_keyword *table, tsr_word *word)
{
    if (table != tsr_eqc_global_keywords)
        return table;
    for (; table->name; table++) {
        const tsr_word rest = without_start(*word, strlen(table->name) + 1);
        if (tsr_word_starts(*word, table->name) && tsr_word_starts(rest, "attr_")) {
            *word = without_start(rest, strlen("attr_"));
            return table->inside;
        }
    }
    return nothing;
}

const tsr_eqc_keyword *tsr_eqc_look_up(const tsr_eqc_keyword *table, tsr_word word)
{
    for (const tsr_eqc_keyword *keyword = table_for(table, &word); keyword->name; keyword++)
        if (tsr_word_is(word, keyword->name))
            return keyword;
    return NULL;
}

bool tsr_eqc_is_of_connection(const tsr_eqc_keyword *keyword)
{
    const tsr_eqc_keyword *known = connection;
    while (known->name && known != keyword)
        known++;
    return known->name;
}

/* A slip of the hand leaves a word's start and end as they were, so this counts the letters between those. */
static size_t letters_apart(tsr_word word, const char *name)
{
    const size_t length = strlen(name), shorter = TSR_MIN(length, word.length);
    size_t start = 0, end = 0;
    while (start < shorter && tsr_lower(word.letters[start]) == name[start])
        start++;
    while (start + end < shorter && tsr_lower(word.letters[word.length - 1 - end]) == name[length - 1 - end])
        end++;
    return TSR_MAX(length, word.length) - start - end;
}

const tsr_eqc_keyword *tsr_eqc_nearest(const tsr_eqc_keyword *table, tsr_word word)
{
    const tsr_eqc_keyword *nearest = NULL, *keyword = table_for(table, &word);
    for (size_t fewest = word.length / 2 + 1; keyword->name; keyword++)
        if (letters_apart(word, keyword->name) < fewest)
            fewest = letters_apart(word, keyword->name), nearest = keyword;
    return nearest;
}
