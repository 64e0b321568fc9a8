find_package(GTest REQUIRED)

add_library(test_support STATIC support/main.cc)
suture_compile(test_support)
target_include_directories(test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(test_support PUBLIC SUTURE_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(test_support suture_base GTest::gtest GTest::gmock)

# Open MPI is told to accept root and more ranks than cores.
set(mpi_environment OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
  OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_hwloc_base_binding_policy=none
  OMPI_MCA_mpi_yield_when_idle=1 OMPI_MCA_pml=ob1)
if(SUTURE_SANITIZE)
  list(APPEND mpi_environment ASAN_OPTIONS=detect_leaks=0) # Open MPI never frees its own memory
endif()

# suture_unit_tests(<folder> [DEAL_II] RANKS <n>... LINK <target>...) builds the GoogleTest files of a folder
# into test_<folder>, and runs it once on each number of ranks.
function(suture_unit_tests folder)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "RANKS;LINK")
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cc)
  if(NOT sources)
    return()
  endif()
  add_executable(test_${folder} ${sources})
  suture_compile(test_${folder} ${arg_UNPARSED_ARGUMENTS})
  target_compile_options(test_${folder} PRIVATE -O0) # the work is done in the libraries
  target_link_libraries(test_${folder} test_support ${arg_LINK})
  foreach(ranks IN LISTS arg_RANKS)
    add_test(NAME ${folder}.mpirun=${ranks}
      COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks} $<TARGET_FILE:test_${folder}>)
    set_tests_properties(${folder}.mpirun=${ranks} PROPERTIES
      ENVIRONMENT "${mpi_environment}" PROCESSORS ${ranks} TIMEOUT 900)
  endforeach()
endfunction()

suture_unit_tests(base RANKS 1 3 LINK suture_base)
suture_unit_tests(input RANKS 1 LINK suture_input)
suture_unit_tests(materials RANKS 1 LINK suture_input)
suture_unit_tests(report RANKS 1 3 LINK suture_report)
suture_unit_tests(mesh_files RANKS 1 LINK suture_mesh_files import::med import::exodus import::hdf5)
add_dependencies(test_mesh_files read-mesh)
suture_unit_tests(linear RANKS 1 2 LINK suture_linear)
suture_unit_tests(tearing RANKS 1 3 LINK suture_solver)
suture_unit_tests(library DEAL_II RANKS 1 2 3 4 LINK suture_feti)
# Without optimization, its assembly would take most of the tests' time.
set_source_files_properties(library/model.cc PROPERTIES COMPILE_OPTIONS $<IF:$<CONFIG:Debug>,-Og,-O1>)

# Tests that run cases need p4est and deal.II started, as the program has them.
add_library(case_main OBJECT support/case_main.cc)
suture_compile(case_main)
target_link_libraries(case_main suture_app GTest::gtest)
suture_unit_tests(solver RANKS 1 2 3 LINK case_main suture_app)
suture_unit_tests(physics RANKS 1 2 3 LINK case_main suture_app)

add_subdirectory(program)
add_subdirectory(performance)
