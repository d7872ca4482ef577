# find_package(pipebound) gives pipebound::app, and pipebound::<part> for each part under it.
# They are static libraries, so their own libraries must be found too; that of HDF5 needs C.
enable_language(C)
include(${CMAKE_CURRENT_LIST_DIR}/Dependencies.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/pipeboundTargets.cmake)
