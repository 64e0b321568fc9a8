// The exchange of vectors over an Interface, which every iteration does.

#include "tearing/interface.h"

#include "linear/panel_kernels.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <utility>

namespace suture {

Vectors Layout::copy_runs(const Vectors &block, int s) const {
  Vectors values;
  values.reserve(block.size());
  for (const Vector &x : block) {
    // The kernels lengthen their vectors a little.
    values.emplace_back().reserve(length(s) + substitution_overrun);
    values.back().assign(run(x, s), run(x, s + 1));
  }
  return values;
}

void Layout::set_runs(Vectors &block, int s, const Vectors &values) const {
  for (std::size_t k = 0; k < block.size(); ++k)
    std::copy(values[k].begin(), values[k].end(), run(block[k], s));
}

const Interface::Link &Interface::link_to(int s, int neighbour) const {
  const std::vector<Link> &links = sides[s].links;
  return *std::lower_bound(links.begin(), links.end(), neighbour,
                           [](const Link &link, int number) { return link.neighbour < number; });
}

int Interface::rank_of(int subdomain) const {
  const auto next = std::upper_bound(first_subdomains.begin(), first_subdomains.end(), subdomain);
  return static_cast<int>(next - first_subdomains.begin()) - 1;
}

// The runs that face other ranks form one distributed vector, in which each link tells its
// neighbour where it begins.
void Interface::plan_swap() {
  struct Start {
    int sender;
    int receiver;
    std::int64_t index;
  };
  std::map<int, std::vector<Start>> outgoing;
  std::map<std::pair<int, int>, std::int64_t> own_starts;
  std::int64_t n_remote = 0;
  for (int s = 0; s < n_subdomains(); ++s)
    for (const Link &link : links(s)) {
      const Run run{link.offset, link.size};
      if (const int rank = rank_of(link.neighbour); rank == communicator.rank()) {
        local_swaps.emplace_back(run, link_to(link.neighbour - number_of(0), number_of(s)).offset);
      } else {
        remote_runs.push_back(run);
        outgoing[rank].push_back({number_of(s), link.neighbour, n_remote});
        own_starts[{number_of(s), link.neighbour}] = n_remote;
        n_remote += link.size;
      }
    }
  n_ranks_touched = static_cast<int>(outgoing.size());
  const std::int64_t first = communicator.offset(n_remote);
  for (auto &[rank, starts] : outgoing)
    for (Start &start : starts)
      start.index += first;

  std::vector<std::int64_t> opposites(n_remote);
  for (const auto &[rank, starts] : communicator.exchange(outgoing))
    for (const auto &[sender, receiver, index] : starts) {
      const auto run = opposites.begin() + own_starts.at({receiver, sender});
      std::iota(run, run + link_to(receiver - number_of(0), sender).size, index);
    }
  import = Import(communicator, static_cast<int>(n_remote), opposites);
}

Vector Interface::swap(const Vector &dual) const {
  Vector swapped(dual.size());
  for (const auto &[run, opposite] : local_swaps)
    std::copy_n(&dual[run.offset], run.size, &swapped[opposite]);

  Vector sent;
  sent.reserve(import.size());
  for (const Run &run : remote_runs)
    sent.insert(sent.end(), &dual[run.offset], &dual[run.offset] + run.size);
  const Vector received = import(std::move(sent));
  const double *next = received.data();
  for (const Run &run : remote_runs)
    std::copy_n(std::exchange(next, next + run.size), run.size, &swapped[run.offset]);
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
