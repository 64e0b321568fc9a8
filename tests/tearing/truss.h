#pragma once

// A decomposed system that needs no mesh, and the same system as one dense matrix.

#include "base/communicator.h"
#include "linear/dense.h"
#include "tearing/subdomain_system.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <vector>

namespace suture::test {

/// What acts on the joint at the grid point (i, j).
struct TrussRecipe {
  /// The stiffness of a spring to the ground, the same in both directions.
  std::function<double(int i, int j)> foundation = [](int, int) { return 0; };
  /// The number of free directions, and the angle of the first against the x axis.
  std::function<std::pair<int, double>(int i, int j)> support = [](int, int) {
    return std::pair(2, 0.);
  };
  /// Of the bars of the cell whose lower left corner is (i, j).
  std::function<double(int i, int j)> stiffness = [](int, int) { return 1; };
  /// The force in each bar, over its length and stiffness. It makes rotations cost energy.
  double tension = 0;
};

/// A plane grid of braced squares, in 3 x 3 subdomains that are dealt to the ranks.
class Truss {
public:
  static constexpr int n_boxes = 3;
  static constexpr int box_width = 3;
  static constexpr int width = n_boxes * box_width;

  Truss(TrussRecipe truss_recipe, const Communicator &comm) : recipe(std::move(truss_recipe)) {
    for (int joint = 0; joint < (width + 1) * (width + 1); ++joint)
      first_unknowns.push_back(first_unknowns.back() + n_free(joint));
    dense = Matrix(first_unknowns.back(), first_unknowns.back());
    system.dimension = 2;
    system.n_modes = 3;
    for (int rank = 0; rank <= comm.size(); ++rank)
      system.first_subdomains.push_back(n_boxes * n_boxes * rank / comm.size());
    for (int box = 0; box < n_boxes * n_boxes; ++box) {
      std::vector<int> unknowns;
      SubdomainSystem subdomain = make_subdomain(box, unknowns);
      subdomain.stiffness.for_each_entry([&](int i, int j, double value) {
        dense(unknowns[j], unknowns[i]) = dense(unknowns[i], unknowns[j]) += value;
      });
      if (system.rank_of(box) == comm.rank()) {
        system.subdomains.push_back(std::move(subdomain));
        global_unknowns.push_back(std::move(unknowns));
      }
    }
  }

  /// Each subdomain's values of a global vector, or its share of them.
  MixedVector torn(const Matrix &global, bool shared_out) const {
    MixedVector parts;
    for (const std::vector<int> &unknowns : global_unknowns) {
      Vector &values = parts.displacement.emplace_back();
      for (const int unknown : unknowns) {
        const auto after = std::upper_bound(first_unknowns.begin(), first_unknowns.end(), unknown);
        const auto n_sharers =
            boxes_at(static_cast<int>(after - first_unknowns.begin()) - 1).size();
        values.push_back(global(unknown, 0) / static_cast<double>(shared_out ? n_sharers : 1));
      }
      parts.pressure.emplace_back();
    }
    return parts;
  }

  DecomposedSystem system;
  Matrix dense;

private:
  static int i_of(int joint) { return joint % (width + 1); }
  static int j_of(int joint) { return joint / (width + 1); }
  int n_free(int joint) const { return recipe.support(i_of(joint), j_of(joint)).first; }

  static std::vector<int> boxes_at(int joint) {
    std::vector<int> boxes;
    for (int box = 0; box < n_boxes * n_boxes; ++box) {
      const int i = i_of(joint) - box % n_boxes * box_width;
      const int j = j_of(joint) - box / n_boxes * box_width;
      if (std::min(i, j) >= 0 && std::max(i, j) <= box_width)
        boxes.push_back(box);
    }
    return boxes;
  }

  /// The free directions of a joint, or the others, as rows.
  Matrix directions(int joint, bool free) const {
    const auto [n, angle] = recipe.support(i_of(joint), j_of(joint));
    Matrix frame(2, 2);
    frame(0, 0) = frame(1, 1) = std::cos(angle);
    frame(1, 0) = -(frame(0, 1) = std::sin(angle));
    return free ? block(frame, 0, n, 0, 2) : block(frame, n, 2 - n, 0, 2);
  }

  static Matrix modes_at(int joint) {
    Matrix modes = join_columns(identity(2), Matrix(2, 1));
    modes(0, 2) = -1. * j_of(joint) / width;
    modes(1, 2) = 1. * i_of(joint) / width;
    return modes;
  }

  /// Joints by their place in a subdomain; those without unknowns have none.
  using Places = std::map<int, int>;

  void add_bar(int from, int to, double stiffness, const Places &places, SparseMatrix &k) const {
    Matrix axis = column_matrix({1. * i_of(to) - i_of(from), 1. * j_of(to) - j_of(from)});
    normalize_columns(axis);
    Matrix law = product_transposed(axis, axis);
    add(law, recipe.tension, identity(2));
    scale(law, stiffness);
    std::map<int, Matrix> ends;
    for (const int joint : {from, to})
      if (places.count(joint) > 0)
        scale(ends[places.at(joint)] = directions(joint, true), joint == to ? 1 : -1);
    std::vector<int> nodes;
    Matrix stretch;
    for (const auto &[node, rows] : ends) {
      nodes.push_back(node);
      stretch = join_rows(stretch, rows);
    }
    if (!nodes.empty())
      k.add(nodes, product_transposed(product(stretch, law), stretch));
  }

  void add_cells(int box, const Places &places, SubdomainSystem &subdomain) const {
    subdomain.min_modulus = INFINITY;
    subdomain.max_modulus = 0;
    for (int cell = 0; cell < box_width * box_width; ++cell) {
      const int i = box % n_boxes * box_width + cell % box_width;
      const int j = box / n_boxes * box_width + cell / box_width;
      const int first = j * (width + 1) + i;
      const std::vector<int> corners{first, first + 1, first + width + 1, first + width + 2};
      const double stiffness = recipe.stiffness(i, j);
      for (std::size_t a = 0; a < corners.size(); ++a)
        for (std::size_t b = 0; b < a; ++b)
          add_bar(corners[b], corners[a], stiffness, places, subdomain.stiffness);
      subdomain.min_modulus = std::min(subdomain.min_modulus, stiffness);
      subdomain.max_modulus = std::max(subdomain.max_modulus, stiffness);
    }
  }

  SubdomainSystem make_subdomain(int box, std::vector<int> &unknowns) const {
    SubdomainSystem subdomain;
    Places places;
    std::vector<int> node_starts{0};
    IndexLists all_nodes;
    for (const bool shared : {false, true})
      for (int joint = 0; joint < (width + 1) * (width + 1); ++joint) {
        const std::vector<int> boxes = boxes_at(joint);
        if (std::count(boxes.begin(), boxes.end(), box) == 0 || (boxes.size() > 1) != shared)
          continue;
        subdomain.restrained_modes = join_rows(subdomain.restrained_modes,
                                               product(directions(joint, false), modes_at(joint)));
        if (n_free(joint) == 0)
          continue;
        all_nodes.indices.push_back(places[joint] = static_cast<int>(node_starts.size()) - 1);
        node_starts.push_back(node_starts.back() + n_free(joint));
        for (int k = 0; k < n_free(joint); ++k)
          unknowns.push_back(first_unknowns[joint] + k);
        subdomain.modes =
            join_rows(subdomain.modes, product(directions(joint, true), modes_at(joint)));
        if (shared)
          subdomain.shared_nodes.push_back({static_cast<NodeLabel>(joint), boxes});
      }
    all_nodes.close();
    subdomain.stiffness = SparseMatrix(node_starts, all_nodes);
    subdomain.flux.resize(unknowns.size());
    add_cells(box, places, subdomain);
    for (const auto &[joint, node] : places)
      if (const double spring = recipe.foundation(i_of(joint), j_of(joint)); spring > 0) {
        for (int row = node_starts[node]; row < node_starts[node + 1]; ++row)
          subdomain.stiffness.add_to_diagonal(row, spring);
        subdomain.elastic_restraints = join_rows(subdomain.elastic_restraints, modes_at(joint));
      }
    if (recipe.tension != 0)
      subdomain.elastic_restraints =
          join_rows(subdomain.elastic_restraints, block(identity(3), 2, 1, 0, 3));
    return subdomain;
  }

  TrussRecipe recipe;
  std::vector<int> first_unknowns{0};
  std::vector<std::vector<int>> global_unknowns;
};

} // namespace suture::test
