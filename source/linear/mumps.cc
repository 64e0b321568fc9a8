#include "linear/mumps.h"

#include "linear/dense.h"
#include "linear/direct_solvers.h"
#include "linear/flops.h"
#include <suture/errors.h>

#include <dmumps_c.h>

#include <string>

namespace suture {

struct Mumps::Instance {
  enum Job { start = -1, end = -2, analyse = 1, eliminate = 2, substitute = 3 };
  /// INFOG(1).
  enum Status {
    no_reals_for_analysis = -5,
    structurally_singular = -6,
    no_integers_for_analysis = -7,
    singular = -10,
    no_workspace = -13,
    negative_pivot = -40
  };

  Instance(const Communicator &comm, Definiteness definiteness) : n_ranks(comm.size()) {
    data.comm_fortran = MPI_Comm_c2f(comm.get());
    data.par = 1;
    data.sym = definiteness == Definiteness::positive ? 1 : 2;
    run(start);
    control(1) = control(2) = control(3) = -1; // silent
    control(4) = 0;
    control(7) = 4;  // PORD; Scotch's order changes from run to run
    control(18) = 3; // distributed entries
    control(28) = 1; // sequential analysis
  }
  Instance(const Instance &) = delete;
  Instance &operator=(const Instance &) = delete;
  ~Instance() { run(end); }

  /// ICNTL, numbered as in the manual.
  int &control(int number) { return data.icntl[number - 1]; }

  int run(Job job) {
    data.job = job;
    dmumps_c(&data);
    return data.infog[0];
  }

  void check(int status) const {
    if (status == structurally_singular || status == singular || status == negative_pivot)
      throw_not_positive_definite();
    if (status == no_reals_for_analysis || status == no_integers_for_analysis ||
        status == no_workspace)
      throw RunError("MUMPS ran out of memory. Use an iterative method.");
    if (status < 0)
      throw RunError("MUMPS failed with INFOG(1) = " + std::to_string(status) +
                     " and INFOG(2) = " + std::to_string(data.infog[1]) + ".");
  }

  double n_factor_entries() const {
    const double count = data.infog[28];
    return count < 0 ? -1e6 * count : count;
  }

  DMUMPS_STRUC_C data{};
  int n_ranks;
};

Mumps::Mumps(const Communicator &comm, int size, Triplets entries, Definiteness definiteness) {
  if (size == 0)
    return;
  instance = std::make_unique<Instance>(comm, definiteness);
  // PORD ends the process on a graph that is nearly complete.
  if (size < 20'000)
    instance->control(7) = 2;
  for (std::size_t k = 0; k < entries.values.size(); ++k) {
    ++entries.rows[k];
    ++entries.columns[k];
  }
  DMUMPS_STRUC_C &data = instance->data;
  data.n = size;
  data.nnz_loc = static_cast<MUMPS_INT8>(entries.values.size());
  data.irn_loc = entries.rows.data();
  data.jcn_loc = entries.columns.data();
  data.a_loc = entries.values.data();
  instance->check(instance->run(Instance::analyse));

  // Pivoting may need more room than the analysis foresaw.
  const auto lacks_room = [](int status) {
    return status == -8 || status == -9 || status == -17 || status == -20;
  };
  int status = instance->run(Instance::eliminate);
  for (int attempt = 0; attempt < 6 && lacks_room(status); ++attempt) {
    instance->control(14) *= 3;
    status = instance->run(Instance::eliminate);
  }
  instance->check(status);
  counted_flops() += data.rinfog[2] / comm.size();
}

Mumps::~Mumps() = default;

int Mumps::n_negative_pivots() const { return instance ? instance->data.infog[11] : 0; }

void Mumps::solve(double *values, int n_vectors) const {
  if (!instance || n_vectors == 0)
    return;
  instance->data.rhs = values;
  instance->data.nrhs = n_vectors;
  instance->data.lrhs = instance->data.n;
  // Only workspace can be lacking here. A RunError would claim that all ranks have failed.
  if (instance->run(Instance::substitute) < 0)
    throw std::bad_alloc();
  counted_flops() += 4 * instance->n_factor_entries() * n_vectors / instance->n_ranks;
  counted_bytes() += 16 * instance->n_factor_entries() / instance->n_ranks;
}

namespace {
/// Each instance of MUMPS keeps some communicators, of which MPI has only so many, and MUMPS would
/// end the process if it got none.
void check_spare_communicators() {
  constexpr int n_needed = 16;
  std::vector<MPI_Comm> spare(1);
  MPI_Comm_dup(MPI_COMM_SELF, spare.data());
  MPI_Comm_set_errhandler(spare.front(), MPI_ERRORS_RETURN);
  for (MPI_Comm next = MPI_COMM_NULL;
       spare.size() < n_needed && MPI_Comm_dup(spare.front(), &next) == MPI_SUCCESS;)
    spare.push_back(next);
  for (MPI_Comm &comm : spare)
    MPI_Comm_free(&comm);
  if (spare.size() < n_needed)
    throw RunError("MUMPS needs MPI communicators for each subdomain, and MPI has no more. Use "
                   "fewer subdomains, more ranks, or Solver/Direct solver = multifrontal.");
}

class LocalMumps : public Factorization {
public:
  LocalMumps(const SparseMatrix &matrix, int size)
      : mumps(Communicator(MPI_COMM_SELF), size, entries_of(matrix, size), Definiteness::positive) {
  }

  void solve(double *x) const override { mumps.solve(x); }
  void solve_rows(Matrix &x) const override {
    Matrix columns = transpose(x);
    mumps.solve(columns.data(), columns.n_columns());
    x = transpose(columns);
  }

private:
  static Triplets entries_of(const SparseMatrix &matrix, int size) {
    Triplets entries;
    matrix.for_each_entry([&](int row, int column, double value) {
      if (row < size)
        entries.add(row, column, value);
    });
    return entries;
  }

  Mumps mumps;
};
} // namespace

std::unique_ptr<Factorization> factorize_by_mumps(const SparseMatrix &matrix, int n_nodes) {
  check_spare_communicators();
  return std::make_unique<LocalMumps>(matrix, matrix.node_starts()[n_nodes]);
}

} // namespace suture
