find_package(PkgConfig REQUIRED)
pkg_check_modules(TESTING IMPORTED_TARGET cmocka jansson)
if(NOT TESTING_FOUND)
  message(STATUS "The tests and benchmarks need cmocka and jansson; scripts/test installs them")
  return()
endif()

file(GLOB support_sources CONFIGURE_DEPENDS support/*.c)
add_library(test_support STATIC ${support_sources})
expturb_compile(test_support)
target_link_libraries(test_support PUBLIC program PkgConfig::TESTING)
target_compile_definitions(test_support PUBLIC
                           PROGRAM_PATH="$<TARGET_FILE:expturb>"
                           SOURCE_PATH="${PROJECT_SOURCE_DIR}"
                           BUILD_PATH="${PROJECT_BINARY_DIR}"
                           HAS_MPI=$<BOOL:${expturb_has_mpi}>
                           IS_SANITIZED=$<BOOL:${EXPTURB_SANITIZE}>)

file(GLOB tests CONFIGURE_DEPENDS test_*.c)
foreach(source IN LISTS tests)
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  expturb_compile(${name})
  target_link_libraries(${name} PRIVATE test_support)
  add_dependencies(${name} expturb)
  add_test(NAME ${name} COMMAND ${name})
  # Tests run side by side, so their threads must not spin while they wait.
  set_tests_properties(${name} PROPERTIES TIMEOUT 400
                       ENVIRONMENT "OMP_WAIT_POLICY=passive;OPENBLAS_NUM_THREADS=1")
endforeach()
# The longest start first.
set_tests_properties(test_parabolic test_commands test_restart PROPERTIES COST 100)
add_dependencies(test_examples example_diagonal example_sparse example_shell)

if(EXPTURB_BENCHMARKS)
  add_subdirectory(bench)
endif()

if(EXPTURB_FUZZ)
  add_executable(fuzz_readers fuzz/fuzz_readers.c)
  expturb_compile(fuzz_readers)
  target_link_libraries(fuzz_readers PRIVATE test_support)
  target_link_options(fuzz_readers PRIVATE -fsanitize=fuzzer)
endif()
