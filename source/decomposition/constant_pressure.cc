#include "decomposition/constant_pressure.h"

#include "decomposition/refusal.h"
#include "tearing/penalized_stiffness.h"

#include <fmt/format.h>

namespace suture::decomposition {
namespace {

/// A constant pressure whose forces cancel to this share exerts none.
constexpr double kernel_tolerance = 1e-10;
/// Inflow and outflow that are interpolated on a coarse mesh may differ by this share.
constexpr double interpolation_share = 1e-2;
/// A load that moves no volume at all has rounding errors of this share of its gross volume.
constexpr double rounding_share = 1e-9;

} // namespace

int ConstantPressure::n_parts(const PressureCell &cell) const {
  return assembled.system.continuous_pressure ? static_cast<int>(cell.pressures.size()) : 1;
}

template <typename Visitor>
void ConstantPressure::for_each_part(const Visitor &visit) const {
  for (int piece = 0; piece < decomposed.pieces.size(); ++piece) {
    const SubdomainSystem &subdomain = assembled.system.subdomains[piece];
    if (assembled.system.continuous_pressure)
      for (int pressure = 0; pressure < subdomain.n_pressures; ++pressure)
        visit(piece, pressure);
    else
      for (const PressureCell &cell : subdomain.pressure_cells)
        visit(piece, cell.pressures[0]);
  }
}

ConstantPressure::ConstantPressure(const DecomposedSpace &decomposed_space,
                                   const AssembledSystem &assembled_system)
    : decomposed(decomposed_space), assembled(assembled_system), is_free(is_in_kernel()) {
  for_each_part([&](int piece, int k) { volume += assembled.pressure_integrals[piece][k]; });
  volume = decomposed.space.comm().sum(volume);
  is_free = is_free && volume != 0;
}

/// Forces vanish if they do no work on a random displacement. That takes one sum over the ranks,
/// where adding up the forces themselves would take an exchange.
bool ConstantPressure::is_in_kernel() const {
  const Communicator &comm = decomposed.space.comm();
  bool is_compressible = false;
  for (const SubdomainSystem &subdomain : assembled.system.subdomains)
    for (const PressureCell &cell : subdomain.pressure_cells)
      is_compressible |= cell.lambda != infinity;
  if (comm.any(is_compressible))
    return false;

  double work = 0;
  double squares = 0;
  for (int piece = 0; piece < decomposed.pieces.size(); ++piece)
    for (const PressureCell &cell : assembled.system.subdomains[piece].pressure_cells) {
      int row = 0;
      for (const int place : cell.nodes) {
        const FieldNodes::Node &node =
            decomposed.space.displacement[decomposed.displacement.nodes_of(piece).first[place]];
        for (int k = 0; k < node.n_free(); ++k, ++row) {
          const double displacement = random_value(3 * node.label + k);
          for (int part = 0; part < n_parts(cell); ++part) {
            work += cell.gradient(row, part) * displacement;
            squares += cell.gradient(row, part) * cell.gradient(row, part);
          }
        }
      }
    }
  work = comm.sum(work);
  return std::abs(work) <= kernel_tolerance * std::sqrt(comm.sum(squares));
}

double ConstantPressure::gross_volume(const MixedVector &load) const {
  double sum = 0;
  std::vector<int> unknowns;
  for (int piece = 0; piece < decomposed.pieces.size(); ++piece) {
    const SubdomainSystem &subdomain = assembled.system.subdomains[piece];
    const Vector diagonal = subdomain.stiffness.diagonal();
    for (const PressureCell &cell : subdomain.pressure_cells) {
      unknowns.clear();
      list_unknowns(subdomain.stiffness, cell.nodes, unknowns);
      for (int part = 0; part < n_parts(cell); ++part)
        for (int row = 0; row < cell.gradient.n_rows(); ++row)
          sum += std::abs(cell.gradient(row, part) * load.displacement[piece][unknowns[row]]) /
                 diagonal[unknowns[row]];
    }
  }
  return decomposed.space.comm().sum(sum);
}

void ConstantPressure::make_compatible(MixedVector &load) const {
  if (!is_free)
    return;
  Vector sums(2);
  for_each_part([&](int piece, int k) {
    sums[0] += load.pressure[piece][k];
    sums[1] += std::abs(load.pressure[piece][k]);
  });
  decomposed.space.comm().sum_in_place(sums);
  const double excess = std::abs(sums[0]) - interpolation_share * sums[1];
  if (excess > 0 && excess > rounding_share * gross_volume(load))
    refuse(
        fmt::format("The body is incompressible and enclosed, but the prescribed values and the "
                    "right-hand side change its volume, by {:.3g}% of all that flows in and out. "
                    "Balance them, or leave a part of the boundary free.",
                    100 * std::abs(sums[0]) / sums[1]));
  for (int piece = 0; piece < decomposed.pieces.size(); ++piece)
    for (std::size_t k = 0; k < load.pressure[piece].size(); ++k)
      load.pressure[piece][k] -= sums[0] / volume * assembled.pressure_integrals[piece][k];
}

void ConstantPressure::remove_mean(std::vector<Vector> &pressure) const {
  if (!is_free)
    return;
  double integral = 0;
  for (int piece = 0; piece < decomposed.pieces.size(); ++piece)
    integral = std::inner_product(pressure[piece].begin(), pressure[piece].end(),
                                  assembled.pressure_integrals[piece].begin(), integral);
  const double mean = decomposed.space.comm().sum(integral) / volume;
  for_each_part([&](int piece, int k) { pressure[piece][k] -= mean; });
}

} // namespace suture::decomposition
