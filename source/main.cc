#include "app/program.h"
#include "app/runtime.h"
#include <suture/process_setup.h>

int main(int argc, char **argv) {
  suture::prepare_process();
  const suture::Runtime runtime(argv[0]);
  try {
    return static_cast<int>(suture::run_program({argv + 1, argv + argc}));
  } catch (const std::exception &error) {
    suture::abort_all_ranks(suture::describe_unexpected(error));
  } catch (...) {
    suture::abort_all_ranks("Unexpected failure in a library, which gave no reason.");
  }
}
