find_package(PkgConfig REQUIRED)
pkg_check_modules(TESTING IMPORTED_TARGET cmocka jansson)
if(NOT TESTING_FOUND)
  message(STATUS "The tests and benchmarks need cmocka and jansson; scripts/test installs them")
  return()
endif()

find_package(OpenMP REQUIRED COMPONENTS C)
add_library(spy MODULE support/preload/spy.c)
expturb_compile(spy)
target_link_libraries(spy PRIVATE OpenMP::OpenMP_C ${CMAKE_DL_LIBS})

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

# Each TEST of each file is a test of its own to CTest, which can then spread them evenly.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} test_*.c)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${sources})
foreach(source IN LISTS sources)
  string(REGEX REPLACE "test_(.*)\\.c$" "\\1" group ${source})
  string(MAKE_C_IDENTIFIER test_${group} program)
  add_executable(${program} ${source})
  expturb_compile(${program})
  target_link_libraries(${program} PRIVATE test_support)
  add_dependencies(${program} expturb spy)
  file(STRINGS ${source} cases REGEX "^TEST\\(")
  list(TRANSFORM cases REPLACE "^TEST\\(([^)]*).*" "\\1")
  foreach(case IN LISTS cases)
    add_test(NAME ${group}/${case} COMMAND ${program} ${case})
    # Tests run side by side, so their threads must not spin while they wait.
    set_tests_properties(${group}/${case} PROPERTIES TIMEOUT 400
                         ENVIRONMENT "OMP_WAIT_POLICY=passive;OPENBLAS_NUM_THREADS=1")
    if(group MATCHES "parabolic_errors") # the longest start first
      set_tests_properties(${group}/${case} PROPERTIES COST 100)
    endif()
  endforeach()
endforeach()
add_dependencies(test_runs_examples example_diagonal example_sparse example_shell)

if(EXPTURB_PYTHON)
  find_package(Python3 REQUIRED COMPONENTS Interpreter)
  add_test(NAME python/stage COMMAND ${CMAKE_COMMAND} --install ${PROJECT_BINARY_DIR}
                                     --component python --prefix ${PROJECT_BINARY_DIR}/site)
  set_tests_properties(python/stage PROPERTIES FIXTURES_SETUP package)
  file(GLOB scripts CONFIGURE_DEPENDS python/test_*.py)
  foreach(script IN LISTS scripts)
    string(REGEX REPLACE "^.*/test_(.*)\\.py$" "python/\\1" name ${script})
    add_test(NAME ${name} COMMAND Python3::Interpreter -B -m pytest -q -p no:cacheprovider ${script})
    set_tests_properties(${name} PROPERTIES FIXTURES_REQUIRED package TIMEOUT 400
                         ENVIRONMENT "PYTHONPATH=${PROJECT_BINARY_DIR}/site;OPENBLAS_NUM_THREADS=1")
  endforeach()
endif()

if(EXPTURB_BENCHMARKS)
  add_subdirectory(bench)
endif()

if(EXPTURB_FUZZ)
  add_executable(fuzz_readers fuzz/fuzz_readers.c)
  expturb_compile(fuzz_readers)
  target_link_libraries(fuzz_readers PRIVATE test_support)
  target_link_options(fuzz_readers PRIVATE -fsanitize=fuzzer)
endif()
