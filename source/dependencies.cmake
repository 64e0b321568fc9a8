# The libraries that Suture calls itself. deal.II's own copies are preferred, so that one process
# never loads two versions.
if(NOT DEAL_II_TARGET_CONFIG_INCLUDED)
  include(${DEAL_II_TARGET_CONFIG})
  set(DEAL_II_TARGET_CONFIG_INCLUDED TRUE)
endif()
# deal.II 9.4 lists its dependencies in two variables, and later versions in a tree of targets.
set(include_hints ${DEAL_II_INCLUDE_DIRS})
set(library_hints "")
set(pending ${DEAL_II_LIBRARIES} ${DEAL_II_TARGET_RELEASE} ${DEAL_II_TARGET_DEBUG})
set(visited "")
while(NOT pending STREQUAL "")
  list(POP_FRONT pending item)
  # An item may be wrapped in generator expressions, as in $<$<CONFIG:Debug>:item>.
  string(REGEX REPLACE "^.*(>|LINK_ONLY):|>+$" "" item "${item}")
  if(item IN_LIST visited)
    continue()
  endif()
  list(APPEND visited "${item}")
  if(TARGET "${item}")
    get_property(folders TARGET ${item} PROPERTY INTERFACE_INCLUDE_DIRECTORIES)
    get_property(links TARGET ${item} PROPERTY INTERFACE_LINK_LIBRARIES)
    list(APPEND include_hints ${folders})
    list(APPEND pending ${links})
  elseif(IS_ABSOLUTE "${item}")
    get_filename_component(folder "${item}" DIRECTORY)
    list(APPEND library_hints "${folder}")
  endif()
endwhile()
list(REMOVE_DUPLICATES library_hints)

# suture_import(<name> <header> <library>...) defines the target import::<name>.
# A library may be given with other names that it goes by: "trilinos_ml|ml".
function(suture_import name header)
  add_library(import::${name} INTERFACE IMPORTED GLOBAL)
  find_path(${name}_INCLUDE_DIR ${header} HINTS ${include_hints}
    PATH_SUFFIXES trilinos suitesparse REQUIRED)
  target_include_directories(import::${name} INTERFACE ${${name}_INCLUDE_DIR})
  foreach(library IN LISTS ARGN)
    string(REPLACE "|" ";" names "${library}")
    list(GET names 0 first)
    find_library(${first}_LIBRARY NAMES ${names} HINTS ${library_hints} REQUIRED)
    target_link_libraries(import::${name} INTERFACE ${${first}_LIBRARY})
  endforeach()
endfunction()

set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(ZLIB REQUIRED)

suture_import(openblas cblas.h openblas)
suture_import(boost boost/archive/iterators/base64_from_binary.hpp)
suture_import(lapacke lapacke.h lapacke)
suture_import(metis metis.h metis)
suture_import(cholmod cholmod.h cholmod camd)
suture_import(mumps dmumps_c.h dmumps mumps_common)
suture_import(gsl gsl/gsl_multifit_nlinear.h gsl)
suture_import(muparser muParser.h muparser)
suture_import(hdf5 hdf5.h hdf5_openmpi|hdf5)
suture_import(med med.h medC)
# Debian builds the Exodus library on the parallel netCDF.
suture_import(exodus exodusII.h exoIIv2c|exodus netcdf_mpi|netcdf)
suture_import(pugixml pugixml.hpp pugixml)
# Sacado is all headers, but they include those of Teuchos and Kokkos.
suture_import(sacado Sacado_Fad_SFad.hpp trilinos_teuchoscomm|teuchoscomm
  trilinos_teuchoscore|teuchoscore trilinos_kokkoscore|kokkoscore)
set(trilinos_libraries amesos2 ml epetraext epetra tpetra kokkoscore
                       teuchoscomm teuchosparameterlist teuchoscore)
list(TRANSFORM trilinos_libraries REPLACE "(.+)" "trilinos_\\1|\\1")
suture_import(trilinos Epetra_CrsMatrix.h ${trilinos_libraries})
