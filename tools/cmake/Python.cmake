# The Python package. It is laid out under python/ in the build folder, and pip installs it.
find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
pipebound_find(pybind11 CONFIG)

pybind11_add_module(pipebound_python NO_EXTRAS src/python/core.cpp)
target_link_libraries(pipebound_python PRIVATE pipebound::app)
target_compile_options(pipebound_python PRIVATE -O1)
set_target_properties(pipebound_python PROPERTIES OUTPUT_NAME _core INSTALL_RPATH_USE_LINK_PATH ON
                      LIBRARY_OUTPUT_DIRECTORY python/pipebound)
pipebound_warnings(pipebound_python)

file(GLOB python_files CONFIGURE_DEPENDS src/python/pipebound/*.py*)
foreach(file IN LISTS python_files)
  cmake_path(GET file FILENAME name)
  configure_file(${file} python/pipebound/${name} COPYONLY)
endforeach()
install(TARGETS pipebound_python DESTINATION pipebound COMPONENT python EXCLUDE_FROM_ALL)
