# The shipped model files become a part of the program, which so finds them wherever it is.
file(GLOB files CONFIGURE_DEPENDS *.model)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${files})
foreach(file IN LISTS files)
  get_filename_component(name ${file} NAME_WE)
  file(READ ${file} bytes HEX)
  string(REGEX REPLACE "(..)" "\\\\x\\1" bytes "${bytes}")
  string(APPEND rows "    {\"${name}\", \"${bytes}\"},\n")
endforeach()
file(CONFIGURE OUTPUT shipped.c CONTENT "#include \"models/catalog.h\"\n
const shipped_model shipped_models[] = {\n@rows@    {NULL, NULL}};\n" @ONLY)
install(FILES ${files} DESTINATION ${CMAKE_INSTALL_DATADIR}/expturb/models)
