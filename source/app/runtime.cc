#include "app/runtime.h"

#include "base/communicator.h"
#include <suture/process_setup.h>

#include <deal.II/base/exceptions.h>
#include <deal.II/base/mpi.h>

#include <Trilinos_version.h>
#include <cholmod.h>
#include <dmumps_c.h>
#include <fmt/format.h>
#include <metis.h>
#include <unistd.h>

#include <chrono>
#include <cstdlib>
#include <iostream>
#include <random>
#include <sstream>
#include <thread>

namespace suture {

namespace {

std::string environment(const char *name) {
  const char *const value = std::getenv(name);
  return value == nullptr ? "" : value;
}

/// All of a user's runs share one temporary directory of Open MPI's, which the first makes and the
/// last removes. A run that starts while another ends would die, so each gets its own.
std::string own_session_directory() {
  const std::string base = environment("TMPDIR");
  return fmt::format("{}/ompi.suture.{}.{:08x}", base.empty() ? "/tmp" : base, getpid(),
                     std::random_device()());
}

/// On one machine, Open MPI need not search for network hardware, and a program started without
/// mpirun needs no daemon. That saves most of the start-up time. The user's own choices stand.
void shorten_mpi_start() {
  const std::string n_ranks = environment("OMPI_COMM_WORLD_SIZE");
  const bool is_alone = n_ranks.empty() && environment("PMIX_RANK").empty() &&
                        environment("PMI_RANK").empty() && environment("SLURM_PROCID").empty();
  if (is_alone) {
    setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
    setenv("OMPI_MCA_orte_top_session_dir", own_session_directory().c_str(), 0);
  }
  if (is_alone || (!n_ranks.empty() && n_ranks == environment("OMPI_COMM_WORLD_LOCAL_SIZE")))
    setenv("OMPI_MCA_pml", "ob1", 0);
}

std::string on_one_line(const std::string &text) {
  std::istringstream words(text);
  std::string line;
  for (std::string word; words >> word;)
    line += (line.empty() ? "" : " ") + word;
  return line;
}

std::string mpi_version() {
  std::array<char, MPI_MAX_LIBRARY_VERSION_STRING> text{};
  int length = 0;
  MPI_Get_library_version(text.data(), &length);
  const std::string version = text.data();
  return on_one_line(version.substr(0, version.find_first_of(",\n")));
}

} // namespace

struct Runtime::Libraries {
  // PETSc, which deal.II starts too, would act on our arguments and on any petscrc file.
  explicit Libraries(char *program_name) : arguments{{program_name, skip_files.data(), nullptr}} {}

  std::string skip_files = "-skip_petscrc";
  std::array<char *, 3> arguments;
  int argc = 2;
  char **argv = arguments.data();
  dealii::Utilities::MPI::MPI_InitFinalize guard{argc, argv, 1};
};

Runtime::Runtime(char *program_name) {
  shorten_mpi_start();
  unsetenv("PETSC_OPTIONS");
  unsetenv("PETSC_OPTIONS_YAML");
  libraries = std::make_unique<Libraries>(program_name);
}

Runtime::~Runtime() = default;

std::string program_version() { return SUTURE_VERSION; }

std::string version_report() {
  return fmt::format("Suture {}\n", program_version()) +
         fmt::format("deal.II {}\n", DEAL_II_PACKAGE_VERSION) +
         fmt::format("Trilinos {}\n", TRILINOS_VERSION_STRING) +
         fmt::format("p4est {}.{}\n", DEAL_II_P4EST_VERSION_MAJOR, DEAL_II_P4EST_VERSION_MINOR) +
         fmt::format("METIS {}.{}.{}\n", METIS_VER_MAJOR, METIS_VER_MINOR, METIS_VER_SUBMINOR) +
         fmt::format("CHOLMOD {}.{}.{}\n", CHOLMOD_MAIN_VERSION, CHOLMOD_SUB_VERSION,
                     CHOLMOD_SUBSUB_VERSION) +
         fmt::format("MUMPS {}\n", MUMPS_VERSION) +
         fmt::format("{}\n{}\n", blas_description(), mpi_version());
}

std::string describe_unexpected(const std::exception &error) {
  if (dynamic_cast<const std::bad_alloc *>(&error) != nullptr)
    return "Out of memory. Use a coarser mesh, or ranks on more machines.";
  std::ostringstream text;
  // The what() of deal.II's exceptions holds a stack trace.
  if (const auto *from_deal_ii = dynamic_cast<const dealii::ExceptionBase *>(&error)) {
    text << from_deal_ii->get_exc_name() << ": ";
    from_deal_ii->print_info(text);
  } else
    text << error.what();
  return "Unexpected failure: " + on_one_line(text.str());
}

void abort_all_ranks(const std::string &message) {
  const Communicator comm;
  // If the root has failed too, it ends this rank before the message is repeated.
  if (!comm.is_root())
    std::this_thread::sleep_for(std::chrono::milliseconds(2000 + 2000 * comm.rank() / comm.size()));
  std::cerr << "Error: " + message + '\n' << std::flush;
  if (comm.size() > 1)
    MPI_Abort(comm.get(), 1);
  std::_Exit(1);
}

} // namespace suture
