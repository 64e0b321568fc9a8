# `cmake --install`, and the Debian package that `cpack` makes.
include(GNUInstallDirs)

set_target_properties(suture PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS suture)
# The program looks for it in ../libexec.
set_target_properties(read-mesh PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS read-mesh DESTINATION libexec/suture)
install(PROGRAMS doc/scripts/plot.py TYPE BIN RENAME suture-plot)
# The cases find their meshes in ../meshes.
install(DIRECTORY prm meshes DESTINATION ${CMAKE_INSTALL_DATADIR}/suture USE_SOURCE_PERMISSIONS)
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/suture OPTIONAL)
install(DIRECTORY doc DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/suture
  PATTERN scripts EXCLUDE PATTERN "*.in" EXCLUDE)
install(FILES doc/licences.md DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/suture RENAME copyright)
configure_file(doc/suture.1.in suture.1 @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/suture.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME suture)
set(CPACK_PACKAGE_CONTACT "The Suture project")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "FETI solver for incompressible elasticity and Stokes flow")
set(CPACK_PACKAGE_DESCRIPTION
  "Suture solves elasticity, up to a Poisson's ratio of 0.5, and Stokes\n\
flow by finite elements and domain decomposition over MPI. It reads a\n\
parameter file and a mesh, and writes files for ParaView. Its solver is\n\
also a library for programs that are built on deal.II.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
# dpkg-shlibdeps finds the libraries, but not mpirun.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS openmpi-bin)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS python3-matplotlib)
# A program that links the library needs the development packages.
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "paraview, gmsh, libdeal.ii-dev, trilinos-all-dev, \
libopenblas-dev, liblapacke-dev, libmetis-dev, libsuitesparse-dev, libmumps-dev, libmuparser-dev, \
libgsl-dev, libfmt-dev")
include(CPack)
