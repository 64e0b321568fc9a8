include(dependencies.cmake)

# suture_compile(<target> [DEAL_II]) gives a target the project's flags. Only targets that ask for
# deal.II link it: the others compile, link and start in a fraction of the time.
function(suture_compile target)
  target_include_directories(${target} PUBLIC ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/source)
  if("DEAL_II" IN_LIST ARGN)
    deal_ii_setup_target(${target})
    # The macro exports deal.II's flags, which would override those of every dependent target.
    set_target_properties(${target} PROPERTIES INTERFACE_COMPILE_OPTIONS "")
    # They ask for double braces round every std::array, and unroll loops that gain nothing by it.
    target_compile_options(${target} PRIVATE -Wno-missing-braces -fno-unroll-all-loops -fno-unroll-loops)
  else()
    target_compile_options(${target} PRIVATE -Wall -Wextra -pedantic -Wshadow)
  endif()
  # deal.II's release flags include -g, which doubles the compile time.
  target_compile_options(${target} PRIVATE
    "$<$<CONFIG:Release>:-O2;-g0;-DNDEBUG>"
    "$<$<CONFIG:Debug>:-Og;-g1;-D_GLIBCXX_ASSERTIONS>"
    "$<$<BOOL:${SUTURE_WARNINGS_AS_ERRORS}>:-Werror>")
endfunction()

# suture_library(<name> <glob> [DEAL_II] LINK <target>...) defines the library suture_<name>.
function(suture_library name pattern)
  cmake_parse_arguments(PARSE_ARGV 2 arg "" "" "LINK")
  file(GLOB sources CONFIGURE_DEPENDS ${pattern})
  if(NOT sources)
    return()
  endif()
  add_library(suture_${name} STATIC ${sources})
  suture_compile(suture_${name} ${arg_UNPARSED_ARGUMENTS})
  target_link_libraries(suture_${name} ${arg_LINK})
endfunction()

suture_library(base base/*.cc LINK MPI::MPI_CXX fmt::fmt import::openblas ${CMAKE_DL_LIBS})
suture_library(materials materials/*.cc LINK import::sacado import::gsl MPI::MPI_CXX)
# Unrolling their loops over three indices halves the time of a tangent.
set_source_files_properties(materials/chain_rules.cc materials/strain_energy.cc PROPERTIES
  COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
suture_library(input input/*.cc LINK suture_base suture_materials import::muparser)
suture_library(linear "linear/*.cc;linear/trilinos/*.cc" LINK suture_base
  import::lapacke import::openblas import::metis import::cholmod import::mumps import::trilinos ${CMAKE_DL_LIBS})
target_compile_options(suture_linear PRIVATE -fopenmp-simd)
suture_library(tearing tearing/*.cc LINK suture_linear)
suture_library(estimators estimators/*.cc LINK suture_tearing)
suture_library(formulations formulations/*.cc LINK suture_estimators)
suture_library(solver solver/*.cc LINK suture_formulations)
suture_library(decomposition decomposition/*.cc LINK suture_solver suture_input import::metis)
target_compile_options(suture_decomposition PRIVATE -fopenmp-simd)
suture_library(feti feti/*.cc DEAL_II LINK suture_decomposition)
suture_library(mesh_files mesh/files/*.cc LINK suture_input import::boost import::pugixml ZLIB::ZLIB)
suture_library(mesh mesh/*.cc DEAL_II LINK suture_mesh_files suture_decomposition)
suture_library(physics physics/*.cc DEAL_II LINK suture_mesh suture_feti)
target_compile_options(suture_physics PRIVATE -fopenmp-simd)
suture_library(nonlinear nonlinear/*.cc DEAL_II LINK suture_physics)
target_compile_options(suture_nonlinear PRIVATE -fopenmp-simd)
suture_library(report output/report/*.cc LINK suture_input import::boost nlohmann_json::nlohmann_json)
include(output/report/page/assets.cmake)
suture_library(output output/*.cc DEAL_II LINK suture_physics suture_report)
suture_library(app app/*.cc DEAL_II LINK suture_output suture_nonlinear)
set_source_files_properties(app/runtime.cc PROPERTIES
  COMPILE_DEFINITIONS SUTURE_VERSION="${PROJECT_VERSION}")

add_executable(suture main.cc)
suture_compile(suture)
target_link_libraries(suture suture_app)
set_target_properties(suture PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# Reads the mesh formats that need HDF5 or netCDF, in a process of its own.
file(GLOB child_sources CONFIGURE_DEPENDS mesh/files/child/*.cc)
add_executable(read-mesh ${child_sources})
suture_compile(read-mesh)
target_link_libraries(read-mesh suture_mesh_files import::med import::exodus import::hdf5)
set_target_properties(read-mesh PROPERTIES
  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/libexec/suture)
add_dependencies(suture read-mesh)

include(package.cmake)
