#pragma once

#include <support/case.h>

#include <cmath>
#include <random>

namespace suture {

/// A small well-posed problem with a random mesh, element, materials, conditions and partition.
class RandomProblem {
public:
  RandomProblem(unsigned seed, double decades_of_contrast)
      : random(seed), dim(pick({2, 2, 3})), problem(dim) {
    choose_mesh();
    choose_materials(decades_of_contrast);
    choose_conditions();
    choose_partition();
    choose_geometry();
    choose_foundation();
    choose_rigid_boundary();
    problem.set("Output/Probes",
                dim == 2 ? "0.31,0.43; 0.77,0.93" : "0.31,0.43,0.6; 0.77,0.93,0.2");
  }

  const Case &get() const { return problem; }

private:
  // Not the standard distributions, whose values differ between libraries.
  double uniform(double low, double high) {
    return low + (high - low) * static_cast<double>(random() % 100'000) / 100'000;
  }
  int integer(int low, int high) { return low + static_cast<int>(random() % (high - low + 1)); }
  template <typename T>
  T pick(std::initializer_list<T> choices) {
    return choices.begin()[random() % choices.size()];
  }

  void choose_mesh() {
    element = pick({"Q1", "Q2", "Q2-P0", "Q2-P1disc", "Q2-P1disc", "Q2-Q1", "P1", "P2",
                    "P2b-P1disc", "P2b-P1disc", "P2-P1"});
    const int most = dim == 2                                   ? 12
                     : element.size() == 2 && element[1] == '1' ? 6
                     : element[0] == 'P'                        ? 3
                                                                : 4;
    std::vector<int> cells(dim);
    for (int &count : cells)
      count = integer((most + 1) / 2, most);
    problem
        .generate("subdivided_hyper_rectangle",
                  fmt::format("{} : {} : true", fmt::join(cells, ","),
                              dim == 2 ? "0,0 : 1,1" : "0,0,0 : 1,1,1"))
        .use_element(element)
        .set("Mesh/Distortion", pick({0., 0.1, 0.2}));
  }

  void choose_materials(double decades) {
    const bool is_mixed = element.size() > 2;
    is_flow = is_mixed && integer(0, 3) == 0;
    if (is_flow)
      problem.set("Model", "Stokes").set("Viscous form", pick({"symmetric", "Laplacian"}));
    unit = std::pow(10., integer(-3, 9));
    for (int m = 0, n = integer(1, 3); m < n; ++m) {
      const std::string material = fmt::format("Materials/m{}/", m);
      problem.set(material + (is_flow ? "Viscosity" : "Young's modulus"),
                  unit * std::pow(10., uniform(0, decades)));
      if (!is_flow)
        problem.set(material + "Poisson's ratio",
                    is_mixed ? pick({-0.5, 0., 0.3, 0.49, 0.49999, 0.5, 0.5})
                             : pick({-0.5, 0., 0.3, 0.45}));
      problem.set(material + "Body force", components(dim, fmt::format("{}*y", unit),
                                                      fmt::format("{}", -unit * (m + 1)), "0"));
      // The later material keeps off the corner cells that the earlier ones have.
      if (m == 1)
        problem.set(material + "Where",
                    fmt::format("x + {}*y > {}", uniform(0, 0.2), uniform(0.5, 0.6)));
      if (m == 2)
        problem.set(material + "Where", fmt::format("y > {}", uniform(0.45, 0.6)));
    }
    traction = components(dim, fmt::format("{}", unit), fmt::format("{}*x", unit), "0");
  }

  void choose_conditions() {
    const std::string values = is_flow ? "Velocity" : "Displacement";
    const std::string sides = dim == 2 ? "0,1,2" : "0,1,2,4,5";
    switch (integer(0, 3)) {
    case 0:
      problem.on("held", "0", values, zero_vector(dim)).on("top", "3", "Traction", traction);
      break;
    case 1:
      problem.on("held", "0", values, components(dim, "0.1*y", "0.05", "0"))
          .on("slide", "2", "Slip", "true");
      break;
    case 2: // enclosed
      problem.on("held", sides, values, zero_vector(dim))
          .on("lid", "3", values, components(dim, "x*(1-x)", "0", "0"));
      break;
    default:
      problem.on("held", "0", values, components(dim, "0", "free", "free"))
          .on("floor", "2", values, components(dim, "free", "0", "0"))
          .on("top", "3", "Traction", traction);
    }
  }

  void choose_partition() {
    const std::string partitioner = pick({"METIS", "METIS", "METIS by material", "boxes"});
    problem.set("Subdomains/Partitioner", partitioner);
    std::vector<int> counts{pick({1, 2, 3, 5, 8, 13, 20})};
    if (partitioner == "boxes") {
      counts.resize(dim);
      for (int &count : counts)
        count = integer(1, dim == 2 ? 4 : 3);
    }
    problem.set("Subdomains/Count", fmt::format("{}", fmt::join(counts, ",")));
  }

  void choose_geometry() {
    const int kind = dim == 2 ? integer(0, 3) : 0;
    if (kind == 1)
      problem.set("Geometry", is_flow ? "plane strain" : "plane stress")
          .set("Thickness", pick({1e-3, 20.}));
    // Half a turn puts the one side that has no condition on the axis.
    is_axisymmetric = kind == 2;
    if (is_axisymmetric)
      problem.set("Geometry", "axisymmetric").set("Mesh/Transform", "1 - x; 1 - y");
  }

  /// Beside the other supports, or in place of the first.
  void choose_foundation() {
    const int kind = integer(0, 5);
    const std::string stiffness = fmt::format("{}*(1 + x)", unit * std::pow(10., uniform(-1, 4)));
    if (kind == 0)
      problem.on("soil", "2", "Spring stiffness", stiffness);
    if (kind == 1)
      problem.set(is_flow ? "Boundaries/held/Velocity" : "Boundaries/held/Displacement", "")
          .set("Boundaries/held/Spring stiffness", stiffness);
  }

  /// On the side that has no condition, unless the body is enclosed.
  void choose_rigid_boundary() {
    if (integer(0, 2) == 0 && !is_flow && !is_axisymmetric)
      problem.on("plate", "1", "Rigid", "true")
          .set("Boundaries/plate/Where", "y > 0.4")
          .set("Boundaries/plate/Force", components(dim, "0", fmt::format("{}", unit), "0"));
  }

  std::mt19937 random;
  int dim;
  Case problem;
  std::string element;
  std::string traction;
  double unit = 1;
  bool is_flow = false;
  bool is_axisymmetric = false;
};

/// Solves a case as it is set and by the direct method, and compares the work and the probes.
inline Report expect_agrees_with_direct(const Case &problem, double tolerance = 1e-5) {
  SCOPED_TRACE(problem.text());

  const LoadCaseResult actual = problem.solve();
  const LoadCaseResult expected = Case(problem).set("Solver/Method", "direct").solve();
  double displacement = 0;
  double stress = 0;
  for (const Probe &probe : expected.probes) {
    for (const double value : probe.displacement)
      displacement = std::max(displacement, std::abs(value));
    stress = std::max({stress, std::abs(probe.pressure), probe.von_mises});
  }
  EXPECT_NEAR(actual.compliance, expected.compliance, tolerance * std::abs(expected.compliance));
  for (std::size_t k = 0; k < expected.probes.size(); ++k) {
    for (int i = 0; i < 3; ++i)
      EXPECT_NEAR(actual.probes[k].displacement[i], expected.probes[k].displacement[i],
                  tolerance * displacement);
    EXPECT_NEAR(actual.probes[k].pressure, expected.probes[k].pressure, 10 * tolerance * stress);
  }
  return actual.solve;
}

} // namespace suture
