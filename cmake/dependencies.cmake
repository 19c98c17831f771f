# The libraries that the core needs, as `tessera_dependencies`. TesseraConfig.cmake.in finds the same for the static
# library's users. The prefixes leave an enclosing project's own HWLOC_ and NUMA_ variables alone.

# A compiler with its own C library, such as conda's, does not read the system's headers, so none may be found there.
if(NOT CMAKE_CROSSCOMPILING AND NOT "/usr/include" IN_LIST CMAKE_C_IMPLICIT_INCLUDE_DIRECTORIES)
    list(APPEND CMAKE_IGNORE_PATH /usr/include)
endif()

find_package(Threads REQUIRED)
find_package(PNG)
find_package(PkgConfig)
if(PKG_CONFIG_FOUND)
    pkg_check_modules(TESSERA_HWLOC IMPORTED_TARGET hwloc>=2.5)
    pkg_check_modules(TESSERA_NUMA IMPORTED_TARGET numa)
    pkg_check_modules(TESSERA_CODECS REQUIRED IMPORTED_TARGET zlib expat liblz4 libjpeg)
endif()

set(missing "")
if(NOT PKG_CONFIG_FOUND)
    list(APPEND missing pkg-config)
endif()
if(PKG_CONFIG_FOUND AND NOT TESSERA_HWLOC_FOUND)
    list(APPEND missing "the headers of hwloc 2.5 or later")
endif()
if(PKG_CONFIG_FOUND AND NOT TESSERA_NUMA_FOUND)
    list(APPEND missing "the headers of libnuma")
endif()
if(NOT PNG_FOUND)
    list(APPEND missing "the headers of libpng")
endif()
if(missing)
    list(JOIN missing ", " missing)
    message(FATAL_ERROR
        " Tessera cannot be built without ${missing}. One of these installs all that it needs:\n"
        "   sudo apt install pkgconf libhwloc-dev libnuma-dev libpng-dev\n"
        "   sudo dnf install pkgconf hwloc-devel numactl-devel libpng-devel\n"
        "   conda install -c conda-forge c-compiler pkg-config libhwloc libxml2-devel libnuma libpng zlib")
endif()

set(tessera_dependencies
    Threads::Threads PNG::PNG PkgConfig::TESSERA_HWLOC PkgConfig::TESSERA_NUMA PkgConfig::TESSERA_CODECS m ${CMAKE_DL_LIBS})
