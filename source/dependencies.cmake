# The libraries that Suture calls itself. deal.II's own copies are preferred, so that one process
# never loads two versions.
set(library_hints "")
foreach(library IN LISTS DEAL_II_LIBRARIES)
  if(IS_ABSOLUTE "${library}")
    get_filename_component(folder "${library}" DIRECTORY)
    list(APPEND library_hints "${folder}")
  endif()
endforeach()
list(REMOVE_DUPLICATES library_hints)

# suture_import(<name> <header> <library>...) defines the target import::<name>.
# A library may be given with other names that it goes by: "trilinos_ml|ml".
function(suture_import name header)
  add_library(import::${name} INTERFACE IMPORTED GLOBAL)
  find_path(${name}_INCLUDE_DIR ${header} HINTS ${DEAL_II_INCLUDE_DIRS} REQUIRED)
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
suture_import(cholmod cholmod.h cholmod amd)
suture_import(mumps dmumps_c.h dmumps mumps_common)
suture_import(muparser muParser.h muparser)
suture_import(hdf5 hdf5.h hdf5_openmpi|hdf5)
suture_import(med med.h medC)
# Debian builds the Exodus library on the parallel netCDF.
suture_import(exodus exodusII.h exoIIv2c|exodus netcdf_mpi|netcdf)
suture_import(pugixml pugixml.hpp pugixml)
set(trilinos_libraries amesos2 ml epetraext epetra tpetra kokkoscore
                       teuchoscomm teuchosparameterlist teuchoscore)
list(TRANSFORM trilinos_libraries REPLACE "(.+)" "trilinos_\\1|\\1")
suture_import(trilinos Epetra_CrsMatrix.h ${trilinos_libraries})
