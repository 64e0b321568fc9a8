#pragma once

// Elastic foundations: the term u . k v, integrated over the faces with a Spring stiffness k.

#include "physics/nodes.h"

namespace suture {

struct DiscreteBody;

/// One entry of that term's matrix on one face, for each axis. The nodes are those of the cell.
struct Spring {
  int boundary;
  int node;
  int other_node;
  Point stiffness;

  /// What it takes at `node` to hold `other_node` displaced.
  Point force(const Point &displacement) const {
    return {stiffness[0] * displacement[0], stiffness[1] * displacement[1],
            stiffness[2] * displacement[2]};
  }
};

/// By cell.
using Foundations = std::map<int, std::vector<Spring>>;

/// Throws InputError for a foundation without faces, or a stiffness out of range. Collective.
Foundations lay_foundations(const DiscreteBody &body);

const std::vector<Spring> &springs_of(const Foundations &foundations, int cell);

} // namespace suture
