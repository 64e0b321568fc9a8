#include <suture/process_setup.h>

#include <suture/errors.h>

#include <cblas.h>
#include <dlfcn.h>
#include <malloc.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <sstream>
#include <vector>

// OpenBLAS exports its pool of workspaces, but installs no header for it.
extern "C" void *blas_memory_alloc(int);
extern "C" void blas_memory_free(void *);

namespace suture {

namespace {
/// Calls a function that only some builds of a library have.
template <typename... Arguments>
bool call_if_present(const char *name, Arguments... arguments) {
  void *symbol = dlsym(RTLD_DEFAULT, name);
  if (symbol != nullptr)
    reinterpret_cast<void (*)(Arguments...)>(symbol)(arguments...);
  return symbol != nullptr;
}

void use_one_thread() {
  openblas_set_num_threads(1);
  call_if_present("blas_thread_shutdown_"); // OpenBLAS's idle threads spin for a while
  call_if_present("omp_set_num_threads", 1);
  call_if_present("omp_set_max_active_levels", 0); // CHOLMOD names its own thread count
}

/// On a processor newer than itself, OpenBLAS falls back to kernels of 2004, at a sixth of the
/// speed, or to those without AVX-512, at half. It chooses again when told the type.
void choose_blas_kernels() {
#ifdef __x86_64__
  const std::string chosen = openblas_get_corename();
  if (std::getenv("OPENBLAS_CORETYPE") != nullptr ||
      (chosen != "Prescott" && chosen != "Haswell" && chosen != "Zen"))
    return;
  const bool avx512 = __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq") &&
                      __builtin_cpu_supports("avx512bw");
  const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
  if (!avx512 && !(avx2 && chosen == "Prescott"))
    return;
  setenv("OPENBLAS_CORETYPE", avx512 ? "SkylakeX" : "Haswell", 1);
  if (call_if_present("gotoblas_dynamic_quit"))
    call_if_present("gotoblas_dynamic_init");
#endif
}

bool has_address_limit() {
  rlimit addresses{};
  return getrlimit(RLIMIT_AS, &addresses) != 0 || addresses.rlim_cur != RLIM_INFINITY;
}

/// OpenBLAS maps its workspace on first use, and tries for ever if a limit such as ulimit -v leaves
/// no room. So it is made to do that now, when the room can be checked.
void claim_blas_workspace() {
  constexpr std::size_t workspace = std::size_t{130} << 20;
  void *trial = mmap(nullptr, workspace, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (trial == MAP_FAILED)
    throw RunError("Out of memory: the limit on the address space is too low to start. Raise it "
                   "with ulimit -v.");
  munmap(trial, workspace);
  blas_memory_free(blas_memory_alloc(0));
}

/// A fresh page costs more than the arithmetic done on it. So the heap never shrinks, and its
/// addresses are set aside, untouched, for huge pages.
void keep_pages() {
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, -1);
  if (has_address_limit())
    return;
  const std::size_t page = sysconf(_SC_PAGESIZE);
  constexpr std::size_t block_size = std::size_t{1} << 28;
  // More than half of the memory would make fork() fail.
  const std::size_t n_blocks =
      std::min<std::size_t>(64, sysconf(_SC_PHYS_PAGES) * page / 2 / block_size);
  std::vector<void *> blocks;
  blocks.reserve(n_blocks);
  while (blocks.size() < n_blocks) {
    void *block = std::malloc(block_size);
    if (block == nullptr)
      break;
    blocks.push_back(block);
  }
  for (void *block : blocks) {
    char *first_page = static_cast<char *>(block) - reinterpret_cast<std::uintptr_t>(block) % page;
    madvise(first_page, block_size + page, MADV_HUGEPAGE);
    std::free(block);
  }
}
} // namespace

void prepare_process() {
  [[maybe_unused]] static const bool prepared = [] {
    use_one_thread();
    choose_blas_kernels();
    if (has_address_limit())
      claim_blas_workspace();
    keep_pages();
    return true;
  }();
}

std::string blas_description() {
  std::string name;
  std::string version;
  std::istringstream(openblas_get_config()) >> name >> version;
  return name + " " + version + " (" + openblas_get_corename() + " kernels)";
}

} // namespace suture
