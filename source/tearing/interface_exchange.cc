// The exchange of vectors over an Interface, which every iteration does.

#include "tearing/interface.h"

#include <algorithm>
#include <map>

namespace suture {

const Interface::Link &Interface::Side::link_to(int neighbour) const {
  return *std::lower_bound(links.begin(), links.end(), neighbour,
                           [](const Link &link, int number) { return link.neighbour < number; });
}

int Interface::rank_of(int subdomain) const {
  const auto next = std::upper_bound(first_subdomains.begin(), first_subdomains.end(), subdomain);
  return static_cast<int>(next - first_subdomains.begin()) - 1;
}

/// A message holds its runs by sending subdomain, then by receiving one.
void Interface::plan_swap() {
  std::map<int, Channel> by_rank;
  std::map<std::pair<int, int>, Run> expected;
  for (int s = 0; s < n_subdomains(); ++s)
    for (const Link &link : sides[s].links) {
      const Run run{link.offset, link.size};
      const int rank = rank_of(link.neighbour);
      if (rank == communicator.rank()) {
        const Side &other = sides[link.neighbour - number_of(0)];
        local_swaps.emplace_back(run, other.link_to(number_of(s)).offset);
      } else {
        by_rank[rank].rank = rank;
        by_rank[rank].outgoing.push_back(run);
        by_rank[rank].size += link.size;
        expected[{link.neighbour, s}] = run;
      }
    }
  for (const auto &[pair, run] : expected)
    by_rank[rank_of(pair.first)].incoming.push_back(run);
  for (auto &[rank, channel] : by_rank)
    channels.push_back(std::move(channel));
}

std::size_t Interface::n_values_sent() const {
  std::size_t n = 0;
  for (const Channel &channel : channels)
    n += channel.size;
  return n;
}

Vector Interface::swap(const Vector &dual) const {
  constexpr int tag = 2;
  Vector sent(n_values_sent());
  Vector received(sent.size());
  std::vector<MPI_Request> requests(2 * channels.size());
  MPI_Request *request = requests.data();
  double *next = sent.data();
  for (const Channel &channel : channels) {
    double *first = next;
    MPI_Irecv(received.data() + (first - sent.data()), channel.size, MPI_DOUBLE, channel.rank, tag,
              communicator.get(), request++);
    for (const Run &run : channel.outgoing)
      next = std::copy_n(&dual[run.offset], run.size, next);
    MPI_Isend(first, channel.size, MPI_DOUBLE, channel.rank, tag, communicator.get(), request++);
  }

  Vector swapped(dual.size());
  for (const auto &[run, opposite] : local_swaps)
    std::copy_n(&dual[run.offset], run.size, &swapped[opposite]);

  MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
  next = received.data();
  for (const Channel &channel : channels)
    for (const Run &run : channel.incoming) {
      std::copy_n(next, run.size, &swapped[run.offset]);
      next += run.size;
    }
  return swapped;
}

Vector Interface::spread(const Layout &torn, const Vector &x) const {
  Vector dual(dual_size());
  for (int s = 0; s < n_subdomains(); ++s) {
    const double *own = x.data() + start(torn, s);
    for (const Link &link : sides[s].links)
      for (std::size_t k = link.offset; k < link.offset + link.size; ++k)
        dual[k] = own[dual_unknowns[k]];
  }
  return dual;
}

void Interface::sum(const Layout &torn, Vector &x) const {
  const Vector others = swap(spread(torn, x));
  Vector lower;
  for (int s = 0; s < n_subdomains(); ++s) {
    const std::vector<Link> &links = sides[s].links;
    const auto add_link = [&](const Link &link, double *target) {
      for (std::size_t k = link.offset; k < link.offset + link.size; ++k)
        target[dual_unknowns[k]] += others[k];
    };
    // In the order of the sharers, with this subdomain in its place.
    lower.assign(n_unknowns(s), 0);
    auto link = links.begin();
    for (; link != links.end() && link->neighbour < number_of(s); ++link)
      add_link(*link, lower.data());
    double *own = x.data() + start(torn, s);
    for (std::size_t i = 0; i < lower.size(); ++i)
      own[i] += lower[i];
    for (; link != links.end(); ++link)
      add_link(*link, own);
  }
}

Vector Interface::jump(const Layout &torn, const Vector &u) const {
  Vector dual = spread(torn, u);
  add(dual, -1, swap(dual));
  return dual;
}

void Interface::add_forces(double factor, const Vector &lambda, const Layout &torn,
                           Vector &f) const {
  for (int s = 0; s < n_subdomains(); ++s) {
    double *own = f.data() + start(torn, s);
    for (const Link &link : sides[s].links)
      for (std::size_t k = link.offset; k < link.offset + link.size; ++k)
        own[dual_unknowns[k]] += factor * lambda[k];
  }
}

InnerProduct Interface::primal_product(const Layout &torn) const {
  Vector weights(torn.size(), 1);
  for (int s = 0; s < n_subdomains(); ++s)
    for (const Glob &glob : globs(s))
      for (const int unknown : glob.unknowns)
        weights[start(torn, s) + unknown] = 1. / glob.n_sharers();
  return {communicator, std::move(weights)};
}

} // namespace suture
