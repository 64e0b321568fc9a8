#include "linear/root_vector.h"

#include <numeric>

namespace suture {

RootVector::RootVector(const Communicator &communicator, int n, const std::vector<int> &unknowns)
    : comm(communicator), size(n), all_unknowns(comm.gather(unknowns)),
      counts(comm.gather(std::vector<int>{static_cast<int>(unknowns.size())})),
      starts(counts.size()) {
  std::exclusive_scan(counts.begin(), counts.end(), starts.begin(), 0);
}

void RootVector::transform(Vector &values, const std::function<void(double *)> &work) const {
  const int n_values = static_cast<int>(values.size());
  Vector all_values(all_unknowns.size());
  MPI_Gatherv(values.data(), n_values, MPI_DOUBLE, all_values.data(), counts.data(), starts.data(),
              MPI_DOUBLE, 0, comm.get());
  Vector sum(comm.is_root() ? size : 0);
  for (std::size_t k = 0; k < all_values.size(); ++k)
    sum[all_unknowns[k]] += all_values[k];
  work(sum.data());
  for (std::size_t k = 0; k < all_values.size(); ++k)
    all_values[k] = sum[all_unknowns[k]];
  MPI_Scatterv(all_values.data(), counts.data(), starts.data(), MPI_DOUBLE, values.data(), n_values,
               MPI_DOUBLE, 0, comm.get());
}

} // namespace suture
