// Damaged files must give a sound mesh or an InputError. SUTURE_MUTATIONS sets how many are tried
// of each sample, for longer runs under a sanitizer.

#include "mixed_mesh.h"
#include "sample_files.h"

#include "mesh/files/check_cells.h"
#include <suture/errors.h>

#include <gmock/gmock.h>

#include <algorithm>
#include <cstdlib>
#include <random>

namespace suture::test {
namespace {

void mutate(std::string &text, std::mt19937 &random) {
  static const std::vector<std::string> words{"0",
                                              "-1",
                                              "1",
                                              "2",
                                              "3",
                                              "7",
                                              "27",
                                              "2147483647",
                                              "4294967296",
                                              "9223372036854775807",
                                              "-9223372036854775808",
                                              "1e308",
                                              "-1e308",
                                              "1e-320",
                                              "nan",
                                              "",
                                              ",",
                                              "\n",
                                              "*",
                                              "\"",
                                              "$",
                                              "<"};
  const auto below = [&](std::size_t n) { return random() % n; };
  const auto line_start = [&](std::size_t at) { return text.rfind('\n', at) + 1; };
  const auto line_at = [&](std::size_t start) {
    return text.substr(start, text.find('\n', start) - start + 1);
  };
  const std::size_t at = below(text.size());
  const std::size_t digit = std::min(text.find_first_of("0123456789", at), text.size());
  switch (below(8)) {
  case 0:
    text[at] = static_cast<char>(random());
    break;
  case 1:
    text.erase(at, 1 + below(12));
    break;
  case 2:
    text.replace(at, 8, 8, "\xFF\x7F\x80"[below(4)]);
    break;
  case 3:
    text.erase(line_start(at), line_at(line_start(at)).size());
    break;
  case 4: {
    const std::string line = line_at(line_start(at));
    text.insert(line_start(below(text.size())), line);
    break;
  }
  case 5:
    text.insert(at, words[below(words.size())]);
    break;
  default:
    text.replace(digit, text.find_first_not_of("0123456789", digit) - digit,
                 words[below(words.size())]);
  }
}

template <typename List>
bool all_within(const List &indices, int low, std::size_t size) {
  return std::all_of(indices.begin(), indices.end(),
                     [&](int i) { return i >= low && i < static_cast<int>(size); });
}

void expect_sound(const MeshDescription &mesh) {
  ASSERT_EQ(mesh.cell_nodes.size(), mesh.cell_numbers.size() * mesh.nodes_per_cell);
  ASSERT_TRUE(all_within(mesh.cell_nodes, 0, mesh.nodes.size()));
  EXPECT_NO_THROW(check_cells(mesh));
  for (const Region &region : mesh.regions) {
    EXPECT_TRUE(all_within(region.cells, 0, mesh.cell_numbers.size()));
    EXPECT_TRUE(all_within(region.vertices, 0, mesh.nodes.size()));
    for (const auto &face : region.faces)
      EXPECT_TRUE(face[0] >= 0 && all_within(face, -1, mesh.nodes.size()));
    for (const auto &edge : region.edges)
      EXPECT_TRUE(all_within(edge, 0, mesh.nodes.size()));
  }
}

void try_mutations(const std::string &name, const std::string &original, int dimension,
                   bool is_slow = false) {
  const char *setting = std::getenv("SUTURE_MUTATIONS");
  const int n_mutations = setting != nullptr ? std::stoi(setting) : is_slow ? 15 : 200;
  for (int seed = 0; seed < n_mutations; ++seed) {
    SCOPED_TRACE(name + ", seed " + std::to_string(seed));
    std::mt19937 random(seed);
    std::string text = original;
    for (int i = 0; i <= seed % 3 && !text.empty(); ++i)
      mutate(text, random);
    try {
      expect_sound(read(text, dimension));
    } catch (const InputError &error) {
      EXPECT_THAT(error.what(), testing::HasSubstr("/sample"));
    }
  }
}

TEST(Mutation, OfEveryFormat) {
  for (const Format &format : formats())
    for (const auto &[type, n] : {std::pair{"quad4", 2}, {"tet10", 1}, {"hex20", 1}})
      if (const std::string content = format.write({cell_type(type), n}); !content.empty())
        try_mutations(format.name + " " + type, content, cell_type(type).dimension,
                      format.is_read_by_child);
}

TEST(Mutation, OfFilesWithManyFeatures) {
  try_mutations("gmsh_cubes", gmsh_cubes, 3);
  try_mutations("abaqus_cubes", abaqus_cubes, 3);
  try_mutations("abaqus_assembly", abaqus_assembly, 3);
  try_mutations("vtk_cubes", vtk_cubes, 3);
  try_mutations("nastran_tetrahedron", nastran_tetrahedron, 3);
  try_mutations("xdmf_square", xdmf_square, 2, true);
  for (const bool collapsed : {false, true})
    try_mutations("mixed_cube", gmsh_text(mixed_cube(1, collapsed), Nodes::corners), 3);
  CornerMesh curved = mixed_cube(1, false);
  curved.cells.resize(12);
  try_mutations("curved mixed_cube", gmsh_text(curved, Nodes::all), 3);
}

/// Abaqus files announce no sizes, so that a cut between lines cannot be seen.
TEST(Mutation, ACutOffFileNeverGivesAnotherMesh) {
  for (const Format &format : formats()) {
    if (format.name == "abaqus")
      continue;
    const std::string content = format.write({cell_type("tri3"), 1});
    const MeshDescription whole = read(content, 2);
    const std::size_t step = format.is_read_by_child ? content.size() / 20 : 1;
    for (std::size_t size = 0; size < content.size(); size += step)
      try {
        const MeshDescription mesh = read(content.substr(0, size), 2);
        EXPECT_EQ(mesh.nodes, whole.nodes) << format.name << ' ' << size;
        EXPECT_EQ(mesh.cell_nodes, whole.cell_nodes) << format.name << ' ' << size;
      } catch (const InputError &error) {
        EXPECT_THAT(error.what(), testing::HasSubstr("/sample"));
      }
  }
}

} // namespace
} // namespace suture::test
