#include <suture/process_setup.h>

#include <gtest/gtest.h>
#include <mpi.h>

int main(int argc, char **argv) {
  suture::prepare_process();
  MPI_Init(&argc, &argv);
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  // Other ranks speak only of failures.
  if (rank != 0)
    GTEST_FLAG_SET(brief, true);
  testing::InitGoogleTest(&argc, argv);
  const int status = RUN_ALL_TESTS();
  MPI_Finalize();
  return status;
}
