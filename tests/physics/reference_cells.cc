#include "fixtures.h"

#include "mesh/basis.h"
#include "mesh/rendezvous.h"

namespace suture {
namespace {

constexpr std::array<CellShape, 4> shapes{CellShape::triangle, CellShape::quadrilateral,
                                          CellShape::tetrahedron, CellShape::hexahedron};

double monomial_integral(const ReferenceCell &cell, int i, int j, int k) {
  if (!cell.is_simplex)
    return 1.0 / ((i + 1) * (j + 1) * (k + 1));
  return std::tgamma(i + 1) * std::tgamma(j + 1) * std::tgamma(k + 1) /
         std::tgamma(i + j + k + cell.dimension + 1);
}

TEST(QuadratureRule, IsExactToItsDegreeWithPositiveWeights) {
  for (const CellShape shape : shapes)
    for (int degree = 1; degree <= 8; ++degree) {
      const ReferenceCell &cell = ReferenceCell::of(shape);
      const QuadratureRule rule = QuadratureRule::on_cell(cell, degree);
      EXPECT_THAT(rule.weights, testing::Each(testing::Gt(0)));
      for (int i = 0; i <= degree; ++i)
        for (int j = 0; i + j <= degree; ++j) {
          const int k = cell.dimension == 3 ? degree - i - j : 0;
          double sum = 0;
          for (int q = 0; q < rule.size(); ++q)
            sum += rule.weights[q] * std::pow(rule.points[q][0], i) *
                   std::pow(rule.points[q][1], j) * std::pow(rule.points[q][2], k);
          EXPECT_NEAR(sum, monomial_integral(cell, i, j, k), 1e-14)
              << cell.plural_name << ", degree " << degree;
        }
    }
}

std::vector<const Basis *> all_bases() {
  std::vector<const Basis *> bases;
  for (const CellShape shape : shapes) {
    bases.insert(bases.end(), {&Basis::of_order(shape, 1), &Basis::of_order(shape, 2)});
    if (ReferenceCell::of(shape).is_simplex)
      bases.push_back(&Basis::of(shape, Basis::Kind::quadratic_with_bubbles));
  }
  return bases;
}

TEST(Basis, IsNodalAndVanishesOnTheFacesOfOtherNodes) {
  for (const Basis *basis : all_bases())
    for (int node = 0; node < basis->size(); ++node) {
      for (int other = 0; other < basis->size(); ++other)
        EXPECT_NEAR(basis->value(node, basis->node_points()[other]), node == other, 1e-13);
      for (int face = 0; face < basis->cell.n_faces(); ++face)
        if (!is_subset(basis->vertices_of(node), basis->cell.faces[face])) {
          EXPECT_NEAR(basis->value(node, basis->cell.face_point(face, {0.23, 0.41, 0})), 0, 1e-13);
        }
    }
}

TEST(Basis, ObeysTheDivergenceTheorem) {
  for (const Basis *basis : all_bases())
    for (int node = 0; node < basis->size(); ++node) {
      Point inside{};
      const QuadratureRule rule = QuadratureRule::on_cell(basis->cell, 4);
      for (int q = 0; q < rule.size(); ++q)
        inside += rule.weights[q] * basis->gradient(node, rule.points[q]);
      Point outside{};
      for (int face = 0; face < basis->cell.n_faces(); ++face) {
        const QuadratureRule on_face = QuadratureRule::on_face(basis->cell, face, 4);
        for (int q = 0; q < on_face.size(); ++q)
          outside += on_face.weights[q] * basis->value(node, on_face.points[q]) *
                     basis->cell.face_normal(face);
      }
      expect_near(inside, outside, 1e-13);
    }
}

TEST(Rendezvous, GivesSendersAndAskersAllRecordsOfALabelInRankOrder) {
  struct Record {
    NodeLabel label;
    int rank;
  };
  const Communicator comm;
  // Rank r sends the multiples of r + 2, and asks for the multiples of 7.
  std::vector<Record> records;
  std::vector<NodeLabel> asked;
  for (int i = 0; i < 500; ++i) {
    if (i % (comm.rank() + 2) == 0)
      records.push_back({coarse_label(i), comm.rank()});
    if (i % 7 == 0)
      asked.push_back(coarse_label(i));
  }
  const LabelGroups<Record> met = rendezvous(records, comm, asked);
  for (int i = 0; i < 500; ++i) {
    std::vector<int> expected;
    for (int rank = 0; rank < comm.size(); ++rank)
      if (i % (rank + 2) == 0 && (i % (comm.rank() + 2) == 0 || i % 7 == 0))
        expected.push_back(rank);
    std::vector<int> senders;
    for (const Record &record : met[coarse_label(i)])
      senders.push_back(record.rank);
    EXPECT_EQ(senders, expected);
  }
}

} // namespace
} // namespace suture
