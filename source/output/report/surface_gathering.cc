#include "output/report/surface_gathering.h"

#include "output/report/simplification.h"

#include <algorithm>

namespace suture {

namespace {

/// About 3 MB with all fields, which any mail server takes and a browser turns smoothly.
constexpr std::size_t max_report_triangles = 60000;
/// With many load cases, the report grows sooner than their views become useless.
constexpr std::size_t min_view_triangles = 5000;
/// The ranks send this much more than is wanted, so that the root has a choice of points, and their
/// rims leave no trace.
constexpr std::size_t surplus = 4;

} // namespace

std::size_t max_view_triangles(std::size_t n_load_cases) {
  return std::max(max_report_triangles / n_load_cases, min_view_triangles);
}

Surface gathered(Surface piece, std::size_t max_triangles, const Communicator &comm) {
  const std::size_t n_own = piece.triangles.size();
  const auto n_all = static_cast<std::size_t>(comm.sum(static_cast<std::int64_t>(n_own)));
  if (n_all > 2 * surplus * max_triangles) {
    piece = simplified_piece(std::move(piece), surplus * max_triangles * n_own / n_all + 1);
    piece.mesh_lines.clear();
  }

  std::vector<Surface> pieces(comm.is_root() ? comm.size() : 0, empty_like(piece));
  const auto collect = [&](const auto &array_of) {
    using Array = std::decay_t<decltype(array_of(piece))>;
    std::map<int, Array> outgoing;
    outgoing[0] = std::move(array_of(piece));
    for (auto &[rank, array] : comm.exchange(outgoing))
      array_of(pieces[rank]) = std::move(array);
  };
  collect([](Surface & s) -> auto & { return s.points; });
  collect([](Surface & s) -> auto & { return s.triangles; });
  collect([](Surface & s) -> auto & { return s.mesh_lines; });
  for (std::size_t k = 0; k < piece.point_fields.size(); ++k)
    collect([k](Surface & s) -> auto & { return s.point_fields[k].values; });
  for (std::size_t k = 0; k < piece.triangle_fields.size(); ++k)
    collect([k](Surface & s) -> auto & { return s.triangle_fields[k].values; });
  for (std::size_t k = 0; k < piece.marks.size(); ++k) {
    collect([k](Surface & s) -> auto & { return s.marks[k].triangles; });
    collect([k](Surface & s) -> auto & { return s.marks[k].segments; });
    collect([k](Surface & s) -> auto & { return s.marks[k].points; });
  }
  const bool is_simplified = comm.any(piece.is_simplified);
  if (!comm.is_root())
    return {};
  Surface whole = joined(pieces);
  whole.is_simplified = is_simplified;
  return simplified(std::move(whole), max_triangles);
}

} // namespace suture
