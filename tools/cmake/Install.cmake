# What `cmake --install` and CPack lay down: the program with its manual, and the C++ libraries.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

# An installed program keeps the path to libraries that came from modules.
set_target_properties(pipebound PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS pipebound COMPONENT program)
install(FILES docs/pipebound.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1 COMPONENT program)
install(FILES README.md TYPE DOC COMPONENT program)
install(FILES LICENSE TYPE DOC RENAME copyright COMPONENT program)
install(DIRECTORY docs TYPE DOC COMPONENT program PATTERN pipebound.1 EXCLUDE)
install(DIRECTORY inputs jobs DESTINATION ${CMAKE_INSTALL_DATADIR}/pipebound USE_SOURCE_PERMISSIONS
        COMPONENT program REGEX "/line7/growth$|/line9/match$" EXCLUDE)

set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/pipebound)
get_property(parts GLOBAL PROPERTY PIPEBOUND_PARTS)
install(TARGETS ${parts} EXPORT pipebound COMPONENT library)
install(DIRECTORY include/pipebound TYPE INCLUDE COMPONENT library)
install(EXPORT pipebound NAMESPACE pipebound:: FILE pipeboundTargets.cmake
        DESTINATION ${config_folder} COMPONENT library)
write_basic_package_version_file(pipeboundConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES tools/cmake/pipeboundConfig.cmake tools/cmake/Dependencies.cmake
              tools/cmake/LeastVersions.cmake
              ${PROJECT_BINARY_DIR}/pipeboundConfigVersion.cmake
        DESTINATION ${config_folder} COMPONENT library)

# The program's libraries are read from its binary; the headers need those of tools/packages.txt.
file(STRINGS tools/packages.txt development_packages REGEX "^build .*(-dev|pkg-config)$")
list(TRANSFORM development_packages REPLACE "^build " "")
list(JOIN development_packages ", " development_packages)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The pipebound authors" CACHE STRING "Maintainer of the Debian packages")
set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
set(CPACK_STRIP_FILES ON)
set(CPACK_COMPONENTS_ALL program library)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_NAME pipebound)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PROGRAM_PACKAGE_DEPENDS openmpi-bin)
set(CPACK_DEBIAN_PROGRAM_DESCRIPTION "The program, its manual, example decks and batch scripts.")
set(CPACK_DEBIAN_LIBRARY_PACKAGE_NAME libpipebound-dev)
set(CPACK_DEBIAN_LIBRARY_PACKAGE_SECTION libdevel)
set(CPACK_DEBIAN_LIBRARY_PACKAGE_DEPENDS "pipebound (= ${PROJECT_VERSION}), ${development_packages}")
set(CPACK_DEBIAN_LIBRARY_DESCRIPTION "Headers and static libraries, for find_package(pipebound).")
include(CPack)
