/* Binds the shaders as raster/gpu/shaders/interface.glsl asks. */
#include "raster/vulkan/pipelines.h"

/* The build makes these. */
#define DECLARE_SPIRV(name)                                                                                            \
    extern const uint32_t tsr_##name##_spirv[];                                                                        \
    extern const size_t tsr_##name##_spirv_bytes
DECLARE_SPIRV(plain_vertex);
DECLARE_SPIRV(plain_fragment);
DECLARE_SPIRV(colors_vertex);
DECLARE_SPIRV(colors_fragment);
DECLARE_SPIRV(triangles_vertex);
DECLARE_SPIRV(triangles_fragment);
DECLARE_SPIRV(ids_fragment);

#define SPIRV(name) tsr_##name##_spirv, &tsr_##name##_spirv_bytes

enum { STAGES = 2 };

static const struct {
    const uint32_t *words;
    const size_t *bytes;
} shaders[TSR_VK_VARIANTS][STAGES] = {
    [TSR_VK_PLAIN] = {{SPIRV(plain_vertex)}, {SPIRV(plain_fragment)}},
    [TSR_VK_VERTEX_COLORS] = {{SPIRV(colors_vertex)}, {SPIRV(colors_fragment)}},
    [TSR_VK_TRIANGLES] = {{SPIRV(triangles_vertex)}, {SPIRV(triangles_fragment)}},
    [TSR_VK_TRIANGLES_AND_IDS] = {{SPIRV(triangles_vertex)}, {SPIRV(ids_fragment)}},
};

_Static_assert(sizeof(tsr_draw_constants) <= 128, "the least maxPushConstantsSize");
_Static_assert(TSR_SLOT_ARRAYS <= 4, "the least maxPerStageDescriptorStorageBuffers");

tsr_status tsr_vk_pipelines_create(const tsr_vk_device *device, tsr_vk_pipelines *self, tsr_error *error)
{
    VkDescriptorSetLayoutBinding bindings[TSR_SLOT_ARRAYS];
    for (uint32_t array = 0; array < TSR_SLOT_ARRAYS; array++)
        bindings[array] = (VkDescriptorSetLayoutBinding){.binding = array,
                                                         .descriptorType = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
                                                         .descriptorCount = 1,
                                                         .stageFlags = VK_SHADER_STAGE_FRAGMENT_BIT};
    const VkDescriptorSetLayoutCreateInfo set = {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
                                                 .bindingCount = TSR_SLOT_ARRAYS,
                                                 .pBindings = bindings};
    TSR_VK_CREATE(device->vk->CreateDescriptorSetLayout(device->handle, &set, NULL, &self->block_layout),
                  self->block_layout, "create a descriptor set layout", error);
    const VkPushConstantRange constants = {TSR_VK_BOTH_STAGES, 0, sizeof(tsr_draw_constants)};
    const VkPipelineLayoutCreateInfo layout = {.sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
                                               .setLayoutCount = 1,
                                               .pSetLayouts = &self->block_layout,
                                               .pushConstantRangeCount = 1,
                                               .pPushConstantRanges = &constants};
    TSR_VK_CREATE(device->vk->CreatePipelineLayout(device->handle, &layout, NULL, &self->layout), self->layout,
                  "create a pipeline layout", error);
    return TSR_OK;
}

void tsr_vk_pipelines_destroy(const tsr_vk_device *device, tsr_vk_pipelines *self)
{
    for (tsr_vk_variant variant = 0; variant < TSR_VK_VARIANTS; variant++)
        device->vk->DestroyPipeline(device->handle, self->variants[variant], NULL);
    device->vk->DestroyPipelineLayout(device->handle, self->layout, NULL);
    device->vk->DestroyDescriptorSetLayout(device->handle, self->block_layout, NULL);
}

/* The state that all variants share. */
static const VkPipelineInputAssemblyStateCreateInfo triangle_list = {
    .sType = VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO,
    .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST};
static const VkPipelineViewportStateCreateInfo one_viewport = {
    .sType = VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO, .viewportCount = 1, .scissorCount = 1};
static const VkPipelineRasterizationStateCreateInfo both_sides = {
    .sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO,
    .cullMode = VK_CULL_MODE_NONE,
    .frontFace = VK_FRONT_FACE_COUNTER_CLOCKWISE,
    .lineWidth = 1};
static const VkPipelineMultisampleStateCreateInfo one_sample = {
    .sType = VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO, .rasterizationSamples = VK_SAMPLE_COUNT_1_BIT};
static const VkPipelineDepthStencilStateCreateInfo greater_wins = {
    .sType = VK_STRUCTURE_TYPE_PIPELINE_DEPTH_STENCIL_STATE_CREATE_INFO,
    .depthTestEnable = VK_TRUE,
    .depthWriteEnable = VK_TRUE,
    .depthCompareOp = VK_COMPARE_OP_GREATER};
static const VkDynamicState dynamic_states[] = {VK_DYNAMIC_STATE_VIEWPORT, VK_DYNAMIC_STATE_SCISSOR};
static const VkPipelineDynamicStateCreateInfo any_size = {.sType = VK_STRUCTURE_TYPE_PIPELINE_DYNAMIC_STATE_CREATE_INFO,
                                                          .dynamicStateCount = TSR_COUNT(dynamic_states),
                                                          .pDynamicStates = dynamic_states};

static tsr_status create_pipeline(const tsr_vk_device *device, tsr_vk_pipelines *self, tsr_vk_variant variant,
                                  const VkPipelineShaderStageCreateInfo stages[STAGES], VkRenderPass pass,
                                  tsr_error *error)
{
    static const VkVertexInputBindingDescription bindings[] = {{0, sizeof(tsr_vertex), VK_VERTEX_INPUT_RATE_VERTEX},
                                                               {1, sizeof(tsr_color), VK_VERTEX_INPUT_RATE_VERTEX}};
    static const VkVertexInputAttributeDescription attributes[] = {{0, 0, VK_FORMAT_R32G32B32A32_UINT, 0},
                                                                   {1, 1, VK_FORMAT_R8G8B8A8_UNORM, 0}};
    const uint32_t attribute_count = variant == TSR_VK_VERTEX_COLORS ? 2 : 1;
    const VkPipelineVertexInputStateCreateInfo inputs = {.sType =
                                                             VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO,
                                                         .vertexBindingDescriptionCount = attribute_count,
                                                         .pVertexBindingDescriptions = bindings,
                                                         .vertexAttributeDescriptionCount = attribute_count,
                                                         .pVertexAttributeDescriptions = attributes};
    /* The same for colours and ids, or it would take independentBlend. */
    const VkPipelineColorBlendAttachmentState replace = {.colorWriteMask =
                                                             VK_COLOR_COMPONENT_R_BIT | VK_COLOR_COMPONENT_G_BIT |
                                                             VK_COLOR_COMPONENT_B_BIT | VK_COLOR_COMPONENT_A_BIT};
    const VkPipelineColorBlendAttachmentState each_output[] = {replace, replace};
    const VkPipelineColorBlendStateCreateInfo outputs = {.sType =
                                                             VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO,
                                                         .attachmentCount = variant == TSR_VK_TRIANGLES_AND_IDS ? 2 : 1,
                                                         .pAttachments = each_output};
    const VkGraphicsPipelineCreateInfo info = {.sType = VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
                                               .stageCount = STAGES,
                                               .pStages = stages,
                                               .pVertexInputState = &inputs,
                                               .pInputAssemblyState = &triangle_list,
                                               .pViewportState = &one_viewport,
                                               .pRasterizationState = &both_sides,
                                               .pMultisampleState = &one_sample,
                                               .pDepthStencilState = &greater_wins,
                                               .pColorBlendState = &outputs,
                                               .pDynamicState = &any_size,
                                               .layout = self->layout,
                                               .renderPass = pass};
    VkPipeline *pipeline = &self->variants[variant];
    TSR_VK_CREATE(device->vk->CreateGraphicsPipelines(device->handle, VK_NULL_HANDLE, 1, &info, NULL, pipeline),
                  *pipeline, "create a pipeline", error);
    return TSR_OK;
}

static tsr_status create_stages(const tsr_vk_device *device, tsr_vk_variant variant,
                                VkPipelineShaderStageCreateInfo stages[STAGES], tsr_error *error)
{
    for (int i = 0; i < STAGES; i++) {
        stages[i] =
            (VkPipelineShaderStageCreateInfo){.sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
                                              .stage = i ? VK_SHADER_STAGE_FRAGMENT_BIT : VK_SHADER_STAGE_VERTEX_BIT,
                                              .pName = "main"};
        const VkShaderModuleCreateInfo info = {.sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO,
                                               .codeSize = *shaders[variant][i].bytes,
                                               .pCode = shaders[variant][i].words};
        TSR_VK_CREATE(device->vk->CreateShaderModule(device->handle, &info, NULL, &stages[i].module), stages[i].module,
                      "load a shader", error);
    }
    return TSR_OK;
}

tsr_status tsr_vk_pipelines_prepare(const tsr_vk_device *device, tsr_vk_pipelines *self, tsr_vk_variant variant,
                                    VkRenderPass pass, tsr_error *error)
{
    if (self->variants[variant])
        return TSR_OK;
    VkPipelineShaderStageCreateInfo stages[STAGES] = {0};
    tsr_status status = create_stages(device, variant, stages, error);
    if (!status)
        status = create_pipeline(device, self, variant, stages, pass, error);
    for (int i = 0; i < STAGES; i++)
        device->vk->DestroyShaderModule(device->handle, stages[i].module, NULL);
    return status;
}
