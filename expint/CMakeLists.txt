find_package(OpenMP REQUIRED COMPONENTS C)
find_package(LAPACK REQUIRED)
find_library(LAPACKE_LIBRARY lapacke REQUIRED)
set(dependencies ${LAPACKE_LIBRARY})

# conda and Spack keep the headers under their prefixes, and the reference CBLAS in its own library.
find_path(LAPACKE_INCLUDE_DIR lapacke.h PATH_SUFFIXES lapacke openblas REQUIRED)
find_path(CBLAS_INCLUDE_DIR cblas.h PATH_SUFFIXES cblas openblas REQUIRED)
add_library(expint_lapack_headers INTERFACE)
target_include_directories(expint_lapack_headers SYSTEM INTERFACE ${LAPACKE_INCLUDE_DIR} ${CBLAS_INCLUDE_DIR})
include(CheckFunctionExists)
set(CMAKE_REQUIRED_LIBRARIES ${LAPACK_LIBRARIES})
check_function_exists(cblas_dgemv BLAS_HAS_CBLAS)
if(NOT BLAS_HAS_CBLAS)
  find_library(CBLAS_LIBRARY cblas REQUIRED)
  list(APPEND dependencies ${CBLAS_LIBRARY})
endif()
list(APPEND dependencies ${LAPACK_LIBRARIES} ${OpenMP_C_LIBRARIES} m)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c ../phi/*.c)
list(FILTER sources EXCLUDE REGEX "_simd\\.c$")
file(GLOB_RECURSE simd_sources CONFIGURE_DEPENDS *_simd.c)
expturb_simd_objects(kernels expint ${simd_sources})
add_library(expint_objects OBJECT ${sources})
expturb_compile_source(expint_objects)
target_compile_definitions(expint_objects PRIVATE EXPINT_VERSION="${PROJECT_VERSION}")
target_link_libraries(expint_objects PRIVATE OpenMP::OpenMP_C expint_lapack_headers)
set_target_properties(expint_objects PROPERTIES POSITION_INDEPENDENT_CODE ON)

# Users of the build tree see the public headers alone, as they would after an install.
set(headers expint.h check.h)
foreach(header IN LISTS headers)
  configure_file(${header} include/expint/${header} COPYONLY)
endforeach()

add_library(expint SHARED $<TARGET_OBJECTS:expint_objects> ${kernels})
add_library(expint_static STATIC $<TARGET_OBJECTS:expint_objects> ${kernels})
foreach(library expint expint_static)
  add_library(expint::${library} ALIAS ${library})
  target_link_libraries(${library} PRIVATE ${dependencies})
  target_include_directories(${library} INTERFACE
                             $<BUILD_INTERFACE:${CMAKE_CURRENT_BINARY_DIR}/include>
                             $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  set_target_properties(${library} PROPERTIES OUTPUT_NAME expint)
endforeach()
set_target_properties(expint PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0)

include(CMakePackageConfigHelpers)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/expint)
write_basic_package_version_file(expintConfigVersion.cmake COMPATIBILITY AnyNewerVersion)

# The pkg-config file finds the prefix from its own place, so that the install can be moved.
file(RELATIVE_PATH to_prefix "${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig" "${CMAKE_INSTALL_PREFIX}")
file(RELATIVE_PATH to_headers "${CMAKE_INSTALL_PREFIX}" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
configure_file(expint.pc.in expint.pc @ONLY)

install(TARGETS expint expint_static EXPORT expint)
install(EXPORT expint NAMESPACE expint:: FILE expintConfig.cmake DESTINATION ${package_dir})
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/expintConfigVersion.cmake DESTINATION ${package_dir})
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/expint.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
install(FILES ${headers} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/expint)
