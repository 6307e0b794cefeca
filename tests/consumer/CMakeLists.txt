# A separate project that uses libexpint from C++; scripts/check-install builds it.
cmake_minimum_required(VERSION 3.18)
project(consumer C CXX)

set(LIBRARY expint CACHE STRING "expint or expint_static")
if(FETCH_FROM)
  include(FetchContent)
  FetchContent_Declare(expturb GIT_REPOSITORY ${FETCH_FROM} GIT_TAG HEAD)
  FetchContent_MakeAvailable(expturb)
else()
  find_package(expint 0.1 REQUIRED)
endif()

add_executable(consumer consumer.cpp)
target_compile_options(consumer PRIVATE -Wall -Wextra -Wpedantic -Werror)
target_link_libraries(consumer PRIVATE expint::${LIBRARY})
