find_package(PkgConfig REQUIRED)
pkg_check_modules(GSL REQUIRED IMPORTED_TARGET gsl)
find_library(ARKODE_LIBRARY sundials_arkode REQUIRED)
find_library(CVODE_LIBRARY sundials_cvode REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.c)
add_executable(benchmarks ${sources})
expturb_compile(benchmarks)
# The glue round the peers must be as well vectorised as our own sums.
target_compile_options(benchmarks PRIVATE -march=native)
target_link_libraries(benchmarks PRIVATE test_support PkgConfig::GSL ${ARKODE_LIBRARY} ${CVODE_LIBRARY})
set_target_properties(benchmarks PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
