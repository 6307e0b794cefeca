# The examples see only the public headers and the shared library, as a user's program would.
foreach(example diagonal sparse shell)
  add_executable(example_${example} library/${example}.c)
  target_compile_options(example_${example} PRIVATE -Wall -Wextra -Wconversion
                         $<$<BOOL:${EXPTURB_STRICT}>:-Werror>)
  target_link_libraries(example_${example} PRIVATE expint m)
endforeach()

# Templates and examples are also installed beside the run files, where users' scripts name them.
install(DIRECTORY . templates/ library/ DESTINATION ${CMAKE_INSTALL_DATADIR}/expturb/runs
        USE_SOURCE_PERMISSIONS PATTERN CMakeLists.txt EXCLUDE)
