#include "fixtures.h"

#include "app/run_folder.h"
#include "app/shared_results.h"

#include <cstring>

namespace suture {
namespace {

/// Reads the raw arrays of a .vtu file.
class VtuFile {
public:
  explicit VtuFile(const std::filesystem::path &path) : text(content_of(path)) {}

  template <typename T>
  std::vector<T> array(const std::string &name) const {
    const std::size_t offset = text.find("offset=\"", text.find("Name=\"" + name + '"')) + 8;
    const char *start = &text.at(text.find('_', text.find("<AppendedData")) + 1 +
                                 std::stoul(text.substr(offset, 20)));
    std::uint64_t n_bytes = 0;
    std::memcpy(&n_bytes, start, sizeof(n_bytes));
    std::vector<T> values(n_bytes / sizeof(T));
    std::memcpy(values.data(), start + sizeof(n_bytes), n_bytes);
    return values;
  }

private:
  std::string text;
};

/// Solves into a folder, and reads the pieces that solution.pvtu lists.
std::vector<VtuFile> written_pieces(const Case &test) {
  const Communicator comm;
  const ScratchFolder scratch;
  std::string directory = scratch.path;
  comm.broadcast(directory);
  const Settings settings = test.settings();
  Screen screen;
  Console console(screen);
  SharedResults results(directory, comm);
  RunFolder run_folder(results, "", settings, comm, console);
  run_folder.make_folders();
  test.run(comm, &run_folder);
  const std::string folder = run_folder.path();
  const std::string index = content_of(folder + "/solution.pvtu");
  std::vector<VtuFile> pieces;
  const std::string key = "Source=\"";
  for (std::size_t at = index.find(key); at != std::string::npos; at = index.find(key, at)) {
    at += key.size();
    pieces.emplace_back(folder + "/" + index.substr(at, index.find('"', at) - at));
  }
  MPI_Barrier(comm.get());
  return pieces;
}

TEST(Fields, KeepTheJumpOfStressBetweenMaterials) {
  for_each_element(all_elements, [](int dimension, const std::string &element) {
    // Two layers side by side with nu = 0, stretched alike.
    const std::string field = components(dimension, "x", "0", "0");
    const std::vector<VtuFile> pieces =
        written_pieces(solid(Case::unit_box(dimension, 2, element), 0)
                           .set("Materials/stiff/Where", "y > 0.5")
                           .set("Materials/stiff/Young's modulus", 6)
                           .set("Materials/stiff/Poisson's ratio", 0)
                           .on("ends", "0, 1", "Displacement", field)
                           .set("Subdomains/Count", 2));
    EXPECT_EQ(pieces.size(), std::min(2, Communicator().size()));
    std::size_t n_cells = 0;
    for (const VtuFile &piece : pieces) {
      const auto points = piece.array<Point>("Points");
      const auto displacements = piece.array<Point>("displacement");
      const auto stresses = piece.array<std::array<double, 6>>("stress");
      const auto pressures = piece.array<double>("pressure");
      const auto von_mises = piece.array<double>("von_mises");
      const auto materials = piece.array<std::int32_t>("material");
      const auto connectivity = piece.array<std::int32_t>("connectivity");
      n_cells += materials.size();
      for (std::size_t i = 0; i < connectivity.size(); ++i) {
        const int point = connectivity[i];
        const double stress = materials[i * materials.size() / connectivity.size()] == 0 ? 1 : 6;
        expect_near(displacements.at(point), {points.at(point)[0], 0, 0}, 1e-10);
        expect_near({stresses.at(point)[0], pressures.at(point), von_mises.at(point)},
                    {stress, -stress / 3, stress}, 1e-9);
      }
    }
    EXPECT_EQ(n_cells, (element[0] == 'Q' ? 1 : dimension == 2 ? 2 : 5) << dimension);
  });
}

TEST(Fields, DoNotDependOnTheSubdomains) {
  const auto stresses = [](int count) {
    std::map<std::pair<long, long>, double> by_place;
    for (const VtuFile &piece : written_pieces(solid(Case::unit_box(2, 4), 0.5)
                                                   .set("Materials/m/Body force", "0; -1")
                                                   .on("clamp", "0", "Displacement", "0; 0")
                                                   .set("Subdomains/Count", count))) {
      const auto points = piece.array<Point>("Points");
      const auto values = piece.array<double>("von_mises");
      for (std::size_t i = 0; i < points.size(); ++i)
        by_place[{std::lround(8 * points[i][0]), std::lround(8 * points[i][1])}] = values[i];
    }
    return by_place;
  };
  const auto whole = stresses(1);
  const auto torn = stresses(5);
  ASSERT_EQ(torn.size(), 81);
  for (const auto &[place, value] : torn)
    EXPECT_NEAR(value, whole.at(place), 1e-9);
}

} // namespace
} // namespace suture
