// Starts MPI as a caller of the library does.

#include <suture/process_setup.h>

#include <deal.II/base/mpi.h>

#include <gtest/gtest.h>

int main(int argc, char **argv) {
  suture::prepare_process();
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  // Other ranks speak only of failures.
  if (dealii::Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) != 0)
    GTEST_FLAG_SET(brief, true);
  testing::InitGoogleTest(&argc, argv);
  return RUN_ALL_TESTS();
}
