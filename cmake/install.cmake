# What `cmake --install` installs. Files find each other by relative paths, so that the prefix can move.
include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/Tessera)

install(DIRECTORY include/tessera TYPE INCLUDE)
foreach(library tessera tessera_static)
    install(TARGETS ${library} EXPORT ${library}_target INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
    install(EXPORT ${library}_target NAMESPACE Tessera:: DESTINATION ${package_folder})
endforeach()

configure_package_config_file(cmake/TesseraConfig.cmake.in package/TesseraConfig.cmake
    INSTALL_DESTINATION ${package_folder} NO_SET_AND_CHECK_MACRO)
write_basic_package_version_file(package/TesseraConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/package/TesseraConfig.cmake ${PROJECT_BINARY_DIR}/package/TesseraConfigVersion.cmake
    DESTINATION ${package_folder})

file(RELATIVE_PATH pkgconfig_to_include ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/tessera.pc.in package/tessera.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/package/tessera.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

# A component of its own, which the .deb leaves out: it serves only the MPI that it was built with.
if(TARGET tessera_mpi)
    set_target_properties(tessera_mpi PROPERTIES EXPORT_NAME mpi INSTALL_RPATH $ORIGIN INSTALL_RPATH_USE_LINK_PATH ON)
    install(DIRECTORY mpi/include/tessera TYPE INCLUDE COMPONENT mpi)
    install(TARGETS tessera_mpi EXPORT tessera_mpi_target LIBRARY COMPONENT mpi)
    install(EXPORT tessera_mpi_target NAMESPACE Tessera:: DESTINATION ${package_folder} COMPONENT mpi)
    configure_file(cmake/tessera-mpi.pc.in package/tessera-mpi.pc @ONLY)
    install(FILES ${PROJECT_BINARY_DIR}/package/tessera-mpi.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig
        COMPONENT mpi)
endif()
if(TARGET tessera_mpi_command)
    install(TARGETS tessera_mpi_command RUNTIME COMPONENT mpi)
endif()

if(tessera_copyright)
    install(FILES ${tessera_copyright} DESTINATION ${CMAKE_INSTALL_DATAROOTDIR}/doc/tessera RENAME copyright)
endif()

if(NOT TARGET tessera_command)
    return()
endif()
install(TARGETS tessera_command)

# The man page is made by running the command, which a build for another CPU or with a sanitizer cannot count on.
if(NOT CMAKE_CROSSCOMPILING AND NOT TESSERA_SANITIZE)
    set(man_page ${PROJECT_BINARY_DIR}/package/tessera.1)
    add_custom_command(OUTPUT ${man_page}
        COMMAND bash ${CMAKE_CURRENT_LIST_DIR}/man_page.sh $<TARGET_FILE:tessera_command> ${man_page}
        DEPENDS tessera tessera_command cmake/man_page.sh cmake/man_page.awk
        VERBATIM)
    add_custom_target(tessera_man_page ALL DEPENDS ${man_page})
    install(FILES ${man_page} DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
endif()
