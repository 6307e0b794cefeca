# The manual, and a Debian package: `cpack` in the build folder.

install(DIRECTORY docs/ DESTINATION ${CMAKE_INSTALL_DOCDIR}/docs PATTERN "*.1" EXCLUDE)
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DOCDIR})
if(EXPTURB_PROGRAM)
  install(FILES docs/expturb.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The expturb developers" CACHE STRING "The maintainer of the package")
set(CPACK_PACKAGE_DESCRIPTION
    "Shell-model and pseudo-spectral simulations, checks of stiff order, and the C library libexpint.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "gnuplot-nox | gnuplot, fonts-dejavu-core, libopenblas0")
# The first two are for linking the static library.
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "liblapacke-dev, libopenblas-dev, openmpi-bin, python3-h5py")
include(CPack)
