#include "app/program.h"
#include "app/runtime.h"
#include <suture/errors.h>
#include <suture/process_setup.h>

#include <sched.h>

#include <iostream>

namespace {
cpu_set_t allowed_cores;
bool are_cores_hidden = false;

/// When it is loaded, OpenBLAS starts a thread for each core that it sees. Suture uses none of
/// them, and under ulimit -v they wait for ever for their workspace. So until main() begins, the
/// process sees one core. An environment variable set this early would be lost.
void hide_cores(int /*argc*/, char ** /*argv*/, char ** /*environment*/) {
  const int core = sched_getcpu();
  if (core < 0 || sched_getaffinity(0, sizeof(allowed_cores), &allowed_cores) != 0)
    return;
  cpu_set_t one;
  CPU_ZERO(&one);
  CPU_SET(core, &one);
  are_cores_hidden = sched_setaffinity(0, sizeof(one), &one) == 0;
}

[[gnu::section(".preinit_array"), gnu::used]] const auto before_all_libraries = &hide_cores;
} // namespace

int main(int argc, char **argv) {
  if (are_cores_hidden)
    sched_setaffinity(0, sizeof(allowed_cores), &allowed_cores);
  try {
    suture::prepare_process();
  } catch (const suture::RunError &error) {
    std::cerr << "Error: " << error.what() << '\n';
    return static_cast<int>(suture::ExitStatus::failed);
  }
  const suture::Runtime runtime(argv[0]);
  try {
    return static_cast<int>(suture::run_program({argv + 1, argv + argc}));
  } catch (const std::exception &error) {
    suture::abort_all_ranks(suture::describe_unexpected(error));
  } catch (...) {
    suture::abort_all_ranks("Unexpected failure in a library, which gave no reason.");
  }
}
