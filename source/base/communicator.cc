#include "base/communicator.h"

#include <suture/errors.h>

#include <algorithm>

namespace suture {

Communicator::Communicator(MPI_Comm mpi_comm) : comm(mpi_comm) {
  MPI_Comm_rank(comm, &my_rank);
  MPI_Comm_size(comm, &n_ranks);
}

double Communicator::sum(double value) const {
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_SUM, comm);
  return value;
}

std::int64_t Communicator::sum(std::int64_t value) const {
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_INT64_T, MPI_SUM, comm);
  return value;
}

void Communicator::sum_in_place(std::vector<double> &values) const {
  MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_DOUBLE, MPI_SUM,
                comm);
}

double Communicator::max(double value) const {
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_MAX, comm);
  return value;
}

std::int64_t Communicator::offset(std::int64_t value) const {
  std::int64_t inclusive = 0;
  MPI_Scan(&value, &inclusive, 1, MPI_INT64_T, MPI_SUM, comm);
  return inclusive - value;
}

void Communicator::collectively(const std::function<void()> &work) const {
  // The first character tells the kind of error.
  std::string failure;
  try {
    work();
  } catch (const InputError &error) {
    failure = std::string("i") + error.what();
  } catch (const RunError &error) {
    failure = std::string("r") + error.what();
  } catch (const std::bad_alloc &) {
    failure = "rOut of memory. Use a coarser mesh, or ranks on more machines.";
  }
  const int first_failed = static_cast<int>(min(failure.empty() ? n_ranks : my_rank));
  if (first_failed == n_ranks)
    return;
  broadcast(failure, first_failed);
  if (failure[0] == 'i')
    throw InputError(failure.substr(1));
  throw RunError(failure.substr(1));
}

void Communicator::exchange_items(const std::vector<Message> &messages, std::size_t item_size,
                                  const std::function<void *(int, std::size_t)> &make_room) const {
  // No rank leaves this reduction before all have finished the previous exchange, so one tag does.
  constexpr int tag = 1;
  std::vector<int> sends_to(n_ranks);
  for (const Message &message : messages)
    sends_to[message.destination] = 1;
  int n_incoming = 0;
  MPI_Reduce_scatter_block(sends_to.data(), &n_incoming, 1, MPI_INT, MPI_SUM, comm);

  MPI_Datatype item = MPI_DATATYPE_NULL;
  MPI_Type_contiguous(static_cast<int>(item_size), MPI_BYTE, &item);
  MPI_Type_commit(&item);
  std::vector<MPI_Request> requests(messages.size());
  for (std::size_t i = 0; i < messages.size(); ++i)
    MPI_Isend(messages[i].items, static_cast<int>(messages[i].n_items), item,
              messages[i].destination, tag, comm, &requests[i]);
  for (int i = 0; i < n_incoming; ++i) {
    MPI_Status status;
    MPI_Probe(MPI_ANY_SOURCE, tag, comm, &status);
    int n_items = 0;
    MPI_Get_count(&status, item, &n_items);
    MPI_Recv(make_room(status.MPI_SOURCE, n_items), n_items, item, status.MPI_SOURCE, tag, comm,
             MPI_STATUS_IGNORE);
  }
  MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
  MPI_Type_free(&item);
}

void Communicator::broadcast_bytes(void *bytes, std::size_t n_bytes, int root) const {
  constexpr std::size_t chunk = 1 << 30; // MPI counts are ints
  for (std::size_t done = 0; done < n_bytes; done += chunk)
    MPI_Bcast(static_cast<char *>(bytes) + done, static_cast<int>(std::min(chunk, n_bytes - done)),
              MPI_BYTE, root, comm);
}

} // namespace suture
