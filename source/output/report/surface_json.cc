#include "output/report/surface_json.h"

#include <boost/archive/iterators/base64_from_binary.hpp>
#include <boost/archive/iterators/transform_width.hpp>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <cmath>
#include <cstring>

namespace suture {

namespace {

using Position = std::array<double, 3>;

/// The values of a field are steps of its range, and one more code stands for "not a number".
constexpr std::uint32_t n_steps = 65534;

Json packed(const std::vector<std::uint32_t> &numbers) {
  namespace iterators = boost::archive::iterators;
  using Base64 = iterators::base64_from_binary<iterators::transform_width<const char *, 6, 8>>;
  const std::uint32_t largest =
      numbers.empty() ? 0 : *std::max_element(numbers.begin(), numbers.end());
  const int width = largest < 0x100 ? 1 : largest < 0x10000 ? 2 : 4;
  std::string bytes;
  for (const std::uint32_t number : numbers)
    for (int k = 0; k < width; ++k)
      bytes += static_cast<char>(number >> (8 * k));
  // Browsers do without the padding.
  return {{"width", width},
          {"bytes", std::string(Base64(bytes.data()), Base64(bytes.data() + bytes.size()))}};
}

Json packed_indices(const std::vector<int> &indices) {
  return packed({indices.begin(), indices.end()});
}

template <std::size_t n>
Json packed_indices(const std::vector<std::array<int, n>> &tuples) {
  std::vector<std::uint32_t> numbers;
  for (const std::array<int, n> &tuple : tuples)
    numbers.insert(numbers.end(), tuple.begin(), tuple.end());
  return packed(numbers);
}

/// Single precision is enough for offsets from a point of the part, wherever the part lies.
Json packed_offsets(const std::vector<Position> &positions, const Position &origin) {
  std::vector<std::uint32_t> bits;
  for (const Position &position : positions)
    for (int axis = 0; axis < 3; ++axis) {
      const auto offset = static_cast<float>(position[axis] - origin[axis]);
      std::memcpy(&bits.emplace_back(), &offset, sizeof(offset));
    }
  return packed(bits);
}

void add_positions(Json &json, const Surface &surface) {
  std::vector<Position> positions;
  positions.reserve(surface.points.size());
  for (const Surface::Point &point : surface.points)
    positions.push_back(point.position);
  const Position origin = positions.empty() ? Position{} : positions[0];
  json["origin"] = origin;
  json["offsets"] = packed_offsets(positions, origin);
  json["obstacles"] = Json::array();
  for (const auto &[name, corners] : surface.obstacles)
    json["obstacles"].push_back({{"name", name}, {"corners", packed_offsets(corners, origin)}});
}

/// Each material has a range of its own, or the strain of steel would vanish beside that of rubber.
Json fields_json(const std::vector<Surface::Field> &fields, const std::vector<int> &materials,
                 std::size_t n_materials) {
  Json json = Json::array();
  for (const auto &[name, values] : fields) {
    std::vector<std::array<double, 2>> ranges(n_materials, {HUGE_VAL, -HUGE_VAL});
    for (std::size_t i = 0; i < values.size(); ++i)
      if (auto &[low, high] = ranges[materials[i]]; std::isfinite(values[i])) {
        low = std::min<double>(low, values[i]);
        high = std::max<double>(high, values[i]);
      }
    std::vector<std::uint32_t> codes(values.size(), n_steps + 1);
    for (std::size_t i = 0; i < values.size(); ++i)
      if (const auto [low, high] = ranges[materials[i]]; std::isfinite(values[i]))
        codes[i] = high > low ? std::lround(n_steps * (values[i] - low) / (high - low)) : 0;
    json.push_back(
        {{"name", name}, {"ranges", ranges}, {"steps", n_steps}, {"codes", packed(codes)}});
  }
  return json;
}

} // namespace

Json surface_json(const Surface &surface) {
  std::vector<int> point_materials;
  point_materials.reserve(surface.points.size());
  for (const Surface::Point &point : surface.points)
    point_materials.push_back(point.material);
  std::vector<int> triangle_materials;
  triangle_materials.reserve(surface.triangles.size());
  for (const Surface::Triangle &corners : surface.triangles)
    triangle_materials.push_back(point_materials[corners[0]]);

  const std::size_t n_materials = surface.material_names.size();
  Json json = {
      {"simplified", surface.is_simplified},
      {"needsTrueScale", surface.needs_true_scale},
      {"materialNames", surface.material_names},
      {"materials", packed_indices(point_materials)},
      {"triangles", packed_indices(surface.triangles)},
      {"meshLines", packed_indices(surface.mesh_lines)},
      {"pointFields", fields_json(surface.point_fields, point_materials, n_materials)},
      {"triangleFields", fields_json(surface.triangle_fields, triangle_materials, n_materials)},
      {"marks", Json::array()}};
  add_positions(json, surface);
  for (const Surface::Mark &mark : surface.marks)
    json["marks"].push_back({{"name", mark.name},
                             {"triangles", packed_indices(mark.triangles)},
                             {"segments", packed_indices(mark.segments)},
                             {"points", packed_indices(mark.points)}});
  return json;
}

} // namespace suture
