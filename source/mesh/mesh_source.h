#pragma once

#include "input/settings.h"
#include "mesh/generator.h"
#include "mesh/outline.h"
#include "mesh/subdivided_box.h"

#include <memory>
#include <optional>

namespace suture {

/// A whole fine mesh, which the root alone holds.
struct FineMesh {
  MeshDescription description;
  /// The nodes before Distortion and Transform.
  std::vector<Point> unmoved_nodes;
};

/// The subsection Mesh, read or generated but not yet refined, so that a case can be refused for
/// its size first. What is not const is collective, and throws InputError.
class MeshSource {
public:
  /// Their nodes and faces are counted in ints.
  static constexpr double max_cells_on_a_rank = 1e8;

  MeshSource(const MeshSettings &mesh_settings, int n_dimensions, const Communicator &communicator);

  /// Of the fine mesh.
  CellShape shape() const;
  /// About how many cells the fine mesh will have.
  double n_cells() const;
  /// Whether faces may stand for a curved surface.
  bool is_curved() const;

  /// The root describes the cells. This must come once, before what follows.
  void describe();
  /// Lets the root change the cells of a file, before they are taken. The outline keeps the
  /// file's order.
  void reshape(const std::function<void(MeshDescription &)> &change);
  const MeshOutline &outline() const { return mesh_outline; }
  /// Null unless it has curved manifolds.
  const GeneratedMesh *curved_generator() const { return generator.get(); }

  /// One of these two can be called, once: for the root's cells as they are,
  MeshDescription take_coarse_mesh() { return std::move(description); }
  /// or refined, split, distorted, transformed and checked, with this order of geometry.
  FineMesh take_fine_mesh(int order);

private:
  bool splits() const;
  void check_size() const;

  const MeshSettings &settings;
  int dimension;
  Communicator comm;
  std::optional<SubdividedBox> box;
  std::unique_ptr<GeneratedMesh> generator;
  MeshDescription description;
  MeshOutline mesh_outline;
  bool was_made_curved = false;
};

/// p4est's limit.
inline int max_refinement_level(int dimension) { return dimension == 2 ? 28 : 17; }

} // namespace suture
