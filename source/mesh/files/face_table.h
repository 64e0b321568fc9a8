#pragma once

#include "mesh/files/cell_layout.h"
#include "mesh/files/mesh_description.h"

#include <array>
#include <vector>

namespace suture::mesh_files {

/// A face as in Region::faces.
using FaceKey = std::array<int, 4>;

/// Sorts the first n_vertices entries and fills up with -1.
FaceKey make_face_key(FaceKey vertices, int n_vertices);

FaceKey face_key(const int *cell_nodes, const std::vector<int> &face_vertices);

/// The faces of all cells, sorted so that equal ones are next to each other.
class FaceTable {
public:
  struct Entry {
    FaceKey key;
    int cell;
    int face;
  };

  explicit FaceTable(const MeshDescription &mesh);

  /// How many cells have this face.
  int count(const FaceKey &key) const;

  /// Calls visit(first, last) with the entries of each distinct face.
  template <typename Visitor>
  void for_each_face(const Visitor &visit) const {
    const Entry *const end = entries.data() + entries.size();
    for (const Entry *first = entries.data(); first != end;) {
      const Entry *last = first + 1;
      while (last != end && last->key == first->key)
        ++last;
      visit(first, last);
      first = last;
    }
  }

private:
  std::vector<Entry> entries;
  /// For each node, where the faces start whose lowest vertex it is.
  std::vector<int> starts;
};

/// Throws InputError if cells repeat, overlap, do not fit together or meet in threes at a face.
/// The cells must be positively oriented.
void check_neighbours(const MeshDescription &mesh, const FaceTable &faces);

} // namespace suture::mesh_files
