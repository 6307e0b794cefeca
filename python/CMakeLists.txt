# The component "python" is the whole package: cmake --install BUILD --component python --prefix DIR
find_package(Python3 3.10 REQUIRED COMPONENTS Interpreter Development.Module)

file(GLOB sources CONFIGURE_DEPENDS native/*.c)
Python3_add_library(_native MODULE WITH_SOABI ${sources})
expturb_compile_source(_native)
target_link_libraries(_native PRIVATE expint)
set_target_properties(_native PROPERTIES INSTALL_RPATH "$ORIGIN/lib")
add_custom_target(python_package DEPENDS _native expturb)

set(part COMPONENT python EXCLUDE_FROM_ALL)
install(DIRECTORY expturb DESTINATION . ${part} PATTERN __pycache__ EXCLUDE)
install(TARGETS _native DESTINATION expturb ${part})
install(PROGRAMS $<TARGET_FILE:expturb> DESTINATION expturb/bin ${part})
# A wheel cannot hold links, so the library gets the one name that is looked for.
install(PROGRAMS $<TARGET_FILE:expint> DESTINATION expturb/lib RENAME libexpint.so.0 ${part})
install(FILES ../expint/expint.h ../expint/check.h DESTINATION expturb/include/expint ${part})
install(DIRECTORY ../runs/ ../runs/templates/ ../runs/library/ DESTINATION expturb/runs
        USE_SOURCE_PERMISSIONS ${part} PATTERN CMakeLists.txt EXCLUDE)
install(DIRECTORY ../models/library/ DESTINATION expturb/models ${part} FILES_MATCHING PATTERN *.model)
