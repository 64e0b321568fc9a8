// The exchange of parcels over an Interface, by which sharers agree during the set-up.

#include "tearing/interface.h"

#include <algorithm>
#include <map>
#include <utility>

namespace suture {

namespace {
void pack(const Parcel &parcel, Vector &message) {
  message.push_back(static_cast<double>(parcel.size()));
  for (const Matrix &matrix : parcel) {
    message.push_back(matrix.n_rows());
    message.push_back(matrix.n_columns());
    message.insert(message.end(), matrix.data(), matrix.data() + matrix.size());
  }
}

Parcel unpack(const double *&next) {
  Parcel parcel(static_cast<std::size_t>(*next++));
  for (Matrix &matrix : parcel) {
    matrix = Matrix(static_cast<int>(next[0]), static_cast<int>(next[1]));
    std::copy_n(next + 2, matrix.size(), matrix.data());
    next += 2 + matrix.size();
  }
  return parcel;
}

int place_of(int subdomain, const Glob &glob) {
  return static_cast<int>(std::lower_bound(glob.sharers.begin(), glob.sharers.end(), subdomain) -
                          glob.sharers.begin());
}

/// Runs on every rank, even if it fails on some.
template <typename Visitor>
void for_each_glob(const Interface &interface, const Visitor &visit) {
  interface.comm().collectively([&] {
    for (int s = 0; s < interface.n_subdomains(); ++s)
      for (std::size_t g = 0; g < interface.globs(s).size(); ++g)
        visit(s, static_cast<int>(g), interface.globs(s)[g]);
  });
}
} // namespace

Matrix to_matrix(const std::vector<int> &numbers) {
  Matrix matrix(static_cast<int>(numbers.size()), 1);
  std::copy(numbers.begin(), numbers.end(), matrix.data());
  return matrix;
}

std::vector<int> to_numbers(const Matrix &matrix) {
  std::vector<int> numbers(matrix.size());
  std::transform(matrix.data(), matrix.data() + matrix.size(), numbers.begin(),
                 [](double value) { return static_cast<int>(value); });
  return numbers;
}

Interface::Post Interface::empty_post() const {
  Post post(n_subdomains());
  for (int s = 0; s < n_subdomains(); ++s)
    for (const Glob &glob : globs(s))
      post[s].emplace_back(glob.n_sharers());
  return post;
}

/// A parcel goes in under the place of its receiver, and comes out under that of its sender.
Interface::Post Interface::deliver(Post post) const {
  const auto parcel = [&](int s, int g, int other) -> Parcel & {
    return post[s][g][place_of(other, globs(s)[g])];
  };
  std::map<int, Vector> messages;
  for (int s = 0; s < n_subdomains(); ++s)
    for (const Link &link : sides[s].links) {
      if (const int rank = rank_of(link.neighbour); rank != communicator.rank()) {
        Vector &message = messages[rank];
        message.push_back(number_of(s));
        message.push_back(link.neighbour);
        for (const int g : link.globs)
          pack(std::exchange(parcel(s, g, link.neighbour), {}), message);
      } else if (link.neighbour > number_of(s)) {
        const int t = link.neighbour - number_of(0);
        const Link &back = sides[t].link_to(number_of(s));
        for (std::size_t k = 0; k < link.globs.size(); ++k)
          parcel(s, link.globs[k], link.neighbour).swap(parcel(t, back.globs[k], number_of(s)));
      }
    }
  for (const auto &[rank, message] : communicator.exchange(messages))
    for (const double *next = message.data(); next != message.data() + message.size();) {
      const int sender = static_cast<int>(*next++);
      const int s = static_cast<int>(*next++) - number_of(0);
      for (const int g : sides[s].link_to(sender).globs)
        parcel(s, g, sender) = unpack(next);
    }
  return post;
}

void Interface::share(const Offer &offer,
                      const std::function<void(int, int, std::vector<Parcel> &)> &accept) const {
  Post post = empty_post();
  for_each_glob(*this, [&](int s, int g, const Glob &glob) {
    post[s][g].assign(glob.n_sharers(), offer(s, g));
  });
  post = deliver(std::move(post));
  for_each_glob(*this, [&](int s, int g, const Glob &) {
    accept(s, g, post[s][g]);
    post[s][g].clear();
  });
}

void Interface::confer(
    const Offer &offer,
    const std::function<std::vector<Parcel>(int, int, std::vector<Parcel> &)> &decide,
    const std::function<void(int, int, Parcel &)> &accept) const {
  Post post = empty_post();
  for_each_glob(
      *this, [&](int s, int g, const Glob &glob) { post[s][g][glob.owner_place] = offer(s, g); });
  post = deliver(std::move(post));
  for_each_glob(*this, [&](int s, int g, const Glob &glob) {
    if (glob.own_place == glob.owner_place)
      post[s][g] = decide(s, g, post[s][g]);
  });
  post = deliver(std::move(post));
  for_each_glob(
      *this, [&](int s, int g, const Glob &glob) { accept(s, g, post[s][g][glob.owner_place]); });
}

} // namespace suture
