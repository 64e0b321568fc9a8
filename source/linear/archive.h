#pragma once

// Turns values into bytes for a message, and back. An archive takes plain data, matrices, vectors
// of what it takes, and structs that list their members:
//
//   auto members() { return std::tie(first, second); }

#include "linear/matrix.h"

#include <cstring>
#include <tuple>
#include <type_traits>
#include <utility>
#include <vector>

namespace suture {

/// One traversal serves both directions, so the two cannot disagree.
template <typename Direction>
class Archive {
public:
  template <typename... T>
  void operator()(T &...values) {
    (transfer(values), ...);
  }

  template <typename T>
  void array(T *first, std::size_t count) {
    if constexpr (std::is_trivially_copyable_v<T>) {
      if (count > 0)
        static_cast<Direction *>(this)->copy(first, count * sizeof(T));
    } else {
      for (std::size_t k = 0; k < count; ++k)
        transfer(first[k]);
    }
  }

private:
  template <typename T>
  void transfer(T &value) {
    if constexpr (std::is_trivially_copyable_v<T>)
      array(&value, 1);
    else
      std::apply(*this, value.members());
  }

  template <typename T>
  void transfer(std::vector<T> &values) {
    std::size_t size = values.size();
    transfer(size);
    values.resize(size);
    array(values.data(), size);
  }

  void transfer(Matrix &matrix) {
    int n_rows = matrix.n_rows();
    int n_columns = matrix.n_columns();
    (*this)(n_rows, n_columns);
    if (n_rows != matrix.n_rows() || n_columns != matrix.n_columns())
      matrix = Matrix(n_rows, n_columns);
    array(matrix.data(), matrix.size());
  }
};

class Writer : public Archive<Writer> {
public:
  explicit Writer(std::vector<char> &message) : bytes(message) {}

  void copy(const void *source, std::size_t size) {
    const auto *first = static_cast<const char *>(source);
    bytes.insert(bytes.end(), first, first + size);
  }

private:
  std::vector<char> &bytes;
};

class Reader : public Archive<Reader> {
public:
  explicit Reader(const std::vector<char> &message)
      : next(message.data()), end(next + message.size()) {}

  bool is_done() const { return next == end; }
  void copy(void *target, std::size_t size) {
    std::memcpy(target, std::exchange(next, next + size), size);
  }

private:
  const char *next;
  const char *end;
};

} // namespace suture
