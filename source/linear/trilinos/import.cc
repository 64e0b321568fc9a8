#include "linear/trilinos/import.h"

#include <Epetra_Import.h>
#include <Epetra_Map.h>
#include <Epetra_MpiComm.h>
#include <Epetra_Vector.h>

namespace suture {

struct Import::Plan {
  Plan(const Epetra_MpiComm &comm, int n_owned, const std::vector<long long> &wanted)
      : source(-1LL, n_owned, 0LL, comm),
        target(-1LL, static_cast<int>(wanted.size()), wanted.data(), 0LL, comm),
        import(target, source) {}

  Epetra_Map source;
  Epetra_Map target;
  Epetra_Import import;
};

Import::Import(const Communicator &comm, int n_owned, const std::vector<std::int64_t> &wanted)
    : n_wanted(wanted.size()) {
  if (comm.any(!wanted.empty()))
    plan = std::make_shared<Plan>(Epetra_MpiComm(comm.get()), n_owned,
                                  std::vector<long long>(wanted.begin(), wanted.end()));
}

Vector Import::operator()(Vector owned) const {
  Vector fetched(n_wanted);
  if (plan)
    Epetra_Vector(View, plan->target, fetched.data())
        .Import(Epetra_Vector(View, plan->source, owned.data()), plan->import, Insert);
  return fetched;
}

} // namespace suture
