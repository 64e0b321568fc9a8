# Debian's Python comes first, since only it sees Debian's packages.
find_program(SUTURE_PYTHON python3 HINTS /usr/bin REQUIRED)

# suture_program_test(<name> <ranks> <script> <argument>...)
function(suture_program_test name ranks script)
  add_test(NAME program.${name} COMMAND ${SUTURE_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/${script} ${ARGN})
  set(environment ${mpi_environment} SUTURE_PROGRAM=$<TARGET_FILE:suture> SUTURE_RANKS=${ranks}
    SUTURE_MPIEXEC=${MPIEXEC_EXECUTABLE} SUTURE_CMAKE=${CMAKE_COMMAND})
  set_tests_properties(program.${name} PROPERTIES
    ENVIRONMENT "${environment}" PROCESSORS ${ranks} TIMEOUT 900)
endfunction()

file(GLOB outputs CONFIGURE_DEPENDS *.mpirun=*.output)
foreach(output IN LISTS outputs)
  get_filename_component(name ${output} NAME_WLE)
  string(REGEX REPLACE ".*=" "" ranks ${name})
  suture_program_test(${name} ${ranks} compare.py ${output})
endforeach()

suture_program_test(behaviour.mpirun=1 1 behaviour.py)
suture_program_test(behaviour.mpirun=3 3 behaviour.py BadInput Results)
suture_program_test(cookbooks 1 cookbooks.py)
suture_program_test(meshes.mpirun=1 1 meshes.py)
suture_program_test(meshes.mpirun=3 3 meshes.py Faults)
suture_program_test(tutorial 1 tutorial.py)
suture_program_test(released.mpirun=2 2 released.py)
suture_program_test(shipped_cases 1 shipped_cases.py)
suture_program_test(hard_cases 2 hard_cases.py)
suture_program_test(papers 1 papers.py)
suture_program_test(installation 1 installation.py)
