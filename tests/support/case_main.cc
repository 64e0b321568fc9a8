#include "app/runtime.h"
#include "base/communicator.h"
#include <suture/process_setup.h>

#include <gtest/gtest.h>

int main(int argc, char **argv) {
  suture::prepare_process();
  const suture::Runtime runtime(argv[0]);
  // Other ranks speak only of failures.
  if (!suture::Communicator().is_root())
    GTEST_FLAG_SET(brief, true);
  testing::InitGoogleTest(&argc, argv);
  return RUN_ALL_TESTS();
}
