find_package(OpenMP REQUIRED COMPONENTS C)
find_package(PkgConfig REQUIRED)
pkg_check_modules(INIH REQUIRED IMPORTED_TARGET GLOBAL inih)
pkg_check_modules(NLOPT REQUIRED IMPORTED_TARGET GLOBAL nlopt)
pkg_search_module(HDF5 REQUIRED IMPORTED_TARGET GLOBAL hdf5-serial>=1.10.1 hdf5>=1.10.1)

# All but main, so that tests and benchmarks can link it.
file(GLOB sources CONFIGURE_DEPENDS */*.c)
add_library(program STATIC ${sources})
expturb_compile_source(program)
target_link_libraries(program PUBLIC models PkgConfig::HDF5 PkgConfig::INIH PRIVATE PkgConfig::NLOPT expint_lapack_headers)

add_executable(expturb main.c environment.c)
expturb_compile_source(expturb)
target_link_libraries(expturb PRIVATE program ${CMAKE_DL_LIBS})
set_target_properties(expturb PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
install(TARGETS expturb)
