/* Opens the Vulkan loader, makes an instance, and finds and describes its physical devices. */
#include "raster/vulkan/instance.h"

#include "base/alloc.h"

#include <dlfcn.h>
#include <stdio.h>
#include <string.h>

#define DRIVER_ADVICE "install your GPU's Vulkan driver (Debian: mesa-vulkan-drivers or nvidia-vulkan-icd)"

enum { MOST_FAMILIES = 32 };

tsr_status tsr_vk_check(VkResult result, const char *action, tsr_error *error)
{
    switch (result) {
    case VK_SUCCESS:
        return TSR_OK;
    case VK_TIMEOUT:
        return tsr_fail(error, TSR_ERROR_TIMEOUT, "Vulkan could not %s: the device did not answer in time", action);
    case VK_ERROR_DEVICE_LOST:
        return tsr_fail(error, TSR_ERROR_SYSTEM, "Vulkan could not %s: the device was lost", action);
    case VK_ERROR_OUT_OF_DEVICE_MEMORY:
    case VK_ERROR_TOO_MANY_OBJECTS:
        return tsr_fail(error, TSR_ERROR_MEMORY, "Vulkan could not %s: out of device memory", action);
    case VK_ERROR_OUT_OF_HOST_MEMORY:
    case VK_ERROR_MEMORY_MAP_FAILED:
        return tsr_fail(error, TSR_ERROR_MEMORY, "Vulkan could not %s: out of host memory", action);
    default:
        return tsr_fail(error, TSR_ERROR_SYSTEM, "Vulkan could not %s: VkResult %d", action, (int)result);
    }
}

static VkBool32 VKAPI_PTR log_message(VkDebugUtilsMessageSeverityFlagBitsEXT severity,
                                      VkDebugUtilsMessageTypeFlagsEXT types,
                                      const VkDebugUtilsMessengerCallbackDataEXT *data, void *logger)
{
    (void)severity, (void)types;
    tsr_log(logger, TSR_LOG_ERROR, "Vulkan: %s", data->pMessage);
    return VK_FALSE;
}

/* General messages are left out: they are the loader's, mostly about the drivers of GPUs that are not there. */
static VkDebugUtilsMessengerCreateInfoEXT messenger_info(tsr_vk_instance *self)
{
    return (VkDebugUtilsMessengerCreateInfoEXT){.sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
                                                .messageSeverity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT |
                                                                   VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
                                                .messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT |
                                                               VK_DEBUG_UTILS_MESSAGE_TYPE_PERFORMANCE_BIT_EXT,
                                                .pfnUserCallback = log_message,
                                                .pUserData = &self->logger};
}

static tsr_status create_instance(tsr_vk_instance *self, PFN_vkGetInstanceProcAddr find, bool validate,
                                  tsr_error *error)
{
    const PFN_vkCreateInstance create = (PFN_vkCreateInstance)find(NULL, "vkCreateInstance");
    if (!create || !find(NULL, "vkEnumerateInstanceVersion"))
        return tsr_fail(error, TSR_ERROR_UNSUPPORTED,
                        "the Vulkan loader is older than 1.1: install a newer libvulkan1");
    const VkDebugUtilsMessengerCreateInfoEXT messenger = messenger_info(self);
    const VkValidationFeatureEnableEXT synchronisation = VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT;
    const VkValidationFeaturesEXT features = {.sType = VK_STRUCTURE_TYPE_VALIDATION_FEATURES_EXT,
                                              .pNext = &messenger,
                                              .enabledValidationFeatureCount = 1,
                                              .pEnabledValidationFeatures = &synchronisation};
    const VkApplicationInfo application = {
        .sType = VK_STRUCTURE_TYPE_APPLICATION_INFO, .pEngineName = "Tessera", .apiVersion = VK_API_VERSION_1_1};
    const char *const layer = "VK_LAYER_KHRONOS_validation";
    const char *const extensions[] = {VK_EXT_DEBUG_UTILS_EXTENSION_NAME, VK_EXT_VALIDATION_FEATURES_EXTENSION_NAME};
    VkInstanceCreateInfo info = {.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO, .pApplicationInfo = &application};
    if (validate) {
        info.pNext = &features;
        info.enabledLayerCount = 1, info.ppEnabledLayerNames = &layer;
        info.enabledExtensionCount = TSR_COUNT(extensions), info.ppEnabledExtensionNames = extensions;
    }
    VkInstance handle;
    const VkResult result = create(&info, NULL, &handle);
    if (validate && (result == VK_ERROR_LAYER_NOT_PRESENT || result == VK_ERROR_EXTENSION_NOT_PRESENT))
        return tsr_fail(error, TSR_ERROR_UNSUPPORTED,
                        "validation needs %s: install it (Debian: vulkan-validationlayers)", layer);
    if (result == VK_ERROR_INCOMPATIBLE_DRIVER || result == VK_ERROR_INITIALIZATION_FAILED)
        return tsr_fail(error, TSR_ERROR_UNSUPPORTED, "Vulkan has no driver: " DRIVER_ADVICE);
    TSR_TRY(tsr_vk_check(result, "create an instance", error));
    self->handle = handle;
    return TSR_OK;
}

static tsr_status create_messenger(tsr_vk_instance *self, PFN_vkGetInstanceProcAddr find, tsr_error *error)
{
    const PFN_vkCreateDebugUtilsMessengerEXT create =
        (PFN_vkCreateDebugUtilsMessengerEXT)find(self->handle, "vkCreateDebugUtilsMessengerEXT");
    const VkDebugUtilsMessengerCreateInfoEXT info = messenger_info(self);
    TSR_TRY(tsr_vk_check(create(self->handle, &info, NULL, &self->messenger), "listen to validation", error));
    self->destroy_messenger =
        (PFN_vkDestroyDebugUtilsMessengerEXT)find(self->handle, "vkDestroyDebugUtilsMessengerEXT");
    return TSR_OK;
}

tsr_vk_families tsr_vk_families_of(const tsr_vk_instance *self, VkPhysicalDevice adapter)
{
    VkPhysicalDeviceProperties properties;
    VkQueueFamilyProperties families[MOST_FAMILIES];
    uint32_t count;
    self->vk.GetPhysicalDeviceProperties(adapter, &properties);
    self->vk.GetPhysicalDeviceQueueFamilyProperties(adapter, &count, NULL);
    count = TSR_MIN(count, MOST_FAMILIES);
    self->vk.GetPhysicalDeviceQueueFamilyProperties(adapter, &count, families);
    return tsr_vk_choose_families(properties.deviceType, families, count);
}

static bool can_do_the_job(const tsr_vk_instance *self, VkPhysicalDevice adapter)
{
    VkPhysicalDeviceProperties properties;
    self->vk.GetPhysicalDeviceProperties(adapter, &properties);
    if (properties.apiVersion < VK_API_VERSION_1_1 || tsr_vk_families_of(self, adapter).graphics == TSR_VK_NONE)
        return false;
    for (tsr_vk_plane plane = 0; plane < TSR_VK_PLANES; plane++) {
        const VkFormatFeatureFlags needed =
            VK_FORMAT_FEATURE_TRANSFER_SRC_BIT | (plane == TSR_VK_DEPTH ? VK_FORMAT_FEATURE_DEPTH_STENCIL_ATTACHMENT_BIT
                                                                        : VK_FORMAT_FEATURE_COLOR_ATTACHMENT_BIT);
        VkFormatProperties format;
        self->vk.GetPhysicalDeviceFormatProperties(adapter, tsr_vk_format(plane), &format);
        if ((format.optimalTilingFeatures & needed) != needed)
            return false;
    }
    return true;
}

static tsr_status find_adapters(tsr_vk_instance *self, tsr_error *error)
{
    uint32_t count = 0;
    VkResult result = self->vk.EnumeratePhysicalDevices(self->handle, &count, NULL);
    count = TSR_MIN(count, TSR_MOST_GPUS);
    if (result == VK_SUCCESS && count)
        result = self->vk.EnumeratePhysicalDevices(self->handle, &count, self->adapters);
    /* The loader fails in this way where none of its drivers has a device. */
    if (result == VK_ERROR_INITIALIZATION_FAILED || (result == VK_SUCCESS && !count))
        return tsr_fail(error, TSR_ERROR_UNSUPPORTED, "Vulkan has no device: " DRIVER_ADVICE);
    TSR_TRY(tsr_vk_check(result == VK_INCOMPLETE ? VK_SUCCESS : result, "list its devices", error));
    for (uint32_t i = 0; i < count; i++)
        if (can_do_the_job(self, self->adapters[i]))
            self->adapters[self->adapter_count++] = self->adapters[i];
    if (!self->adapter_count)
        return tsr_fail(error, TSR_ERROR_UNSUPPORTED,
                        "no Vulkan device has version 1.1, graphics and 32-bit float depth: " DRIVER_ADVICE);
    return TSR_OK;
}

tsr_status tsr_vk_instance_open(tsr_vk_instance *self, const tsr_logger *validation, tsr_vk_patch *patch,
                                tsr_error *error)
{
    self->library = dlopen("libvulkan.so.1", RTLD_NOW | RTLD_LOCAL);
    const PFN_vkGetInstanceProcAddr find =
        self->library ? (PFN_vkGetInstanceProcAddr)dlsym(self->library, "vkGetInstanceProcAddr") : NULL;
    if (!find)
        return tsr_fail(error, TSR_ERROR_UNSUPPORTED,
                        "libvulkan.so.1 cannot be loaded: install it (Debian: libvulkan1), and " DRIVER_ADVICE);
    if (validation)
        self->logger = *validation;
    TSR_TRY(create_instance(self, find, validation, error));
#define LOAD(name) self->vk.name = (PFN_vk##name)find(self->handle, "vk" #name);
    TSR_VK_FUNCTIONS(LOAD)
#undef LOAD
    if (patch)
        patch(&self->vk);
    if (validation)
        TSR_TRY(create_messenger(self, find, error));
    return find_adapters(self, error);
}

void tsr_vk_instance_abandon(tsr_vk_instance *self)
{
    if (self->destroy_messenger)
        self->destroy_messenger(self->handle, self->messenger, NULL);
}

void tsr_vk_instance_close(tsr_vk_instance *self)
{
    tsr_vk_instance_abandon(self);
    if (self->handle)
        self->vk.DestroyInstance(self->handle, NULL);
    if (self->library)
        dlclose(self->library);
}

/* Every extension is optional, so one that cannot be looked up counts as missing. */
bool tsr_vk_has_extension(const tsr_vk_instance *self, VkPhysicalDevice adapter, const char *name)
{
    uint32_t count = 0;
    if (self->vk.EnumerateDeviceExtensionProperties(adapter, NULL, &count, NULL) != VK_SUCCESS || !count)
        return false;
    VkExtensionProperties *extensions = tsr_alloc(count, sizeof *extensions, NULL);
    bool found = false;
    if (extensions && self->vk.EnumerateDeviceExtensionProperties(adapter, NULL, &count, extensions) >= VK_SUCCESS)
        for (uint32_t i = 0; i < count && !found; i++)
            found = !strcmp(extensions[i].extensionName, name);
    tsr_free(extensions);
    return found;
}

static tsr_adapter description_of(const tsr_vk_instance *self, VkPhysicalDevice adapter)
{
    const bool has_address = tsr_vk_has_extension(self, adapter, VK_EXT_PCI_BUS_INFO_EXTENSION_NAME);
    VkPhysicalDevicePCIBusInfoPropertiesEXT pci = {.sType =
                                                       VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PCI_BUS_INFO_PROPERTIES_EXT};
    VkPhysicalDeviceIDProperties ids = {.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_ID_PROPERTIES,
                                        .pNext = has_address ? &pci : NULL};
    VkPhysicalDeviceProperties2 all = {.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, .pNext = &ids};
    self->vk.GetPhysicalDeviceProperties2(adapter, &all);
    tsr_adapter described = {.software = all.properties.deviceType == VK_PHYSICAL_DEVICE_TYPE_CPU};
    snprintf(described.name, sizeof described.name, "%.*s", (int)sizeof described.name - 1, all.properties.deviceName);
    memcpy(described.uuid, ids.deviceUUID, sizeof described.uuid);
    if (has_address)
        snprintf(described.pci_address, sizeof described.pci_address, "%04x:%02x:%02x.%x", pci.pciDomain,
                 pci.pciBus & 0xff, pci.pciDevice & 0x1f, pci.pciFunction & 7);
    return described;
}

tsr_status tsr_vk_list(tsr_vk_patch *patch, tsr_adapter *adapters, uint32_t *count, tsr_error *error)
{
    tsr_vk_instance instance = {0};
    const tsr_status status = tsr_vk_instance_open(&instance, NULL, patch, error);
    *count = instance.adapter_count;
    for (uint32_t i = 0; i < instance.adapter_count; i++)
        adapters[i] = description_of(&instance, instance.adapters[i]);
    tsr_vk_instance_close(&instance);
    return status;
}
