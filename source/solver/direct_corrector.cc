#include "solver/corrector.h"

#include "linear/direct_solvers.h"
#include "linear/mumps.h"
#include "linear/root_vector.h"
#include "tearing/penalized_stiffness.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace suture {

namespace {
/// A trace of compressibility fixes the constant of an enclosed pressure.
constexpr double largest_lambda_over_mu = 1e11;

/// Gives each unknown of a torn vector a number, the same on all sharers, from `next` on.
std::vector<int> number_unknowns(const Interface *interface, const Layout &layout,
                                 const Communicator &comm, int &next) {
  Vector numbers(layout.size(), 1);
  for (int s = 0; interface != nullptr && s < interface->n_subdomains(); ++s)
    for (const Glob &glob : interface->globs(s))
      for (const int unknown : glob.unknowns)
        numbers[interface->start(layout, s) + unknown] = glob.own_place == glob.owner_place ? 1 : 0;
  const std::int64_t n_owned = std::count(numbers.begin(), numbers.end(), 1.);
  auto number = static_cast<double>(next + comm.offset(n_owned));
  for (double &value : numbers)
    value = value == 1 ? number++ : 0;
  if (interface != nullptr)
    interface->sum(layout, numbers);
  next += static_cast<int>(comm.sum(n_owned));
  return {numbers.begin(), numbers.end()};
}

Vector inverse_roots(Vector values) {
  for (double &value : values)
    value = 1 / std::sqrt(value);
  return values;
}

class DirectCorrector : public Corrector {
public:
  DirectCorrector(const MixedSystem &mixed, const Context &context)
      : system(mixed), scales{inverse_roots(mixed.diagonals().u),
                              inverse_roots(mixed.diagonals().p)} {
    const Timings::Scope timer(context.timings, "setup/factorizations");
    const Communicator &comm = context.comm;
    const auto &pressure_interface = system.pressure_interface();
    int size = 0;
    u_numbers = number_unknowns(&system.interface(), system.displacement_layout(), comm, size);
    const int n_displacements = size;
    p_numbers = number_unknowns(pressure_interface ? &*pressure_interface : nullptr,
                                system.pressure_layout(), comm, size);
    std::vector<int> all = u_numbers;
    all.insert(all.end(), p_numbers.begin(), p_numbers.end());
    vector = std::make_unique<RootVector>(comm, size, all);

    Triplets entries;
    add_stiffness(entries);
    add_pressure_rows(entries, comm);
    context.log.progress("Factorizing", 0);
    mumps = std::make_unique<Mumps>(comm, size, std::move(entries),
                                    size > n_displacements ? Definiteness::indefinite
                                                           : Definiteness::positive);
    context.log.progress("Factorizing", 1);
  }

  KrylovResult correct(const Fields &residual, Fields &correction,
                       const PassControl & /*control*/) override {
    const InnerProduct shares = system.interface().primal_product(system.displacement_layout());
    Vector values = scaled(scaled(residual.u, shares.weights), scales.u);
    const Vector p = scaled(scaled(residual.p, system.pressure_product().weights), scales.p);
    values.insert(values.end(), p.begin(), p.end());
    vector->transform(values, [&](double *x) { mumps->solve(x); });
    const auto first_pressure = values.end() - static_cast<std::ptrdiff_t>(p.size());
    correction = {scaled({values.begin(), first_pressure}, scales.u),
                  scaled({first_pressure, values.end()}, scales.p)};
    return {true, 0, {}};
  }

  /// By Sylvester's law of inertia: each pressure with a positive lambda takes one negative pivot.
  bool has_definite_energy() const {
    Vector counts(system.pressure_layout().size());
    system.for_each_cell([&](const PressureCell &cell, int s) {
      for (const int pressure : cell.pressures)
        system.pressure_layout().run(counts, s)[pressure] = cell.lambda >= 0 ? 1 : 0;
    });
    const Vector shares = scaled(counts, system.pressure_product().weights);
    const double count =
        system.interface().comm().sum(std::accumulate(shares.begin(), shares.end(), 0.0));
    return mumps->n_negative_pivots() <= std::lround(count);
  }

  bool needs_true_residual() const override { return true; }

  void describe(Report &report) override { report.method = name_of(Method::direct); }

private:
  void add_stiffness(Triplets &entries) const {
    for (int s = 0; s < system.interface().n_subdomains(); ++s) {
      const std::size_t first = system.displacement_layout().starts[s];
      system.parts().subdomains[s].stiffness.for_each_entry([&](int i, int j, double value) {
        entries.add(u_numbers[first + i], u_numbers[first + j],
                    scales.u[first + i] * value * scales.u[first + j]);
      });
    }
  }

  void add_pressure_rows(Triplets &entries, const Communicator &comm) const {
    double stiffest = 0;
    for (const SubdomainSystem &subdomain : system.parts().subdomains)
      stiffest = std::max(stiffest, subdomain.max_modulus);
    const double largest_lambda = largest_lambda_over_mu * comm.max(stiffest);
    std::vector<int> unknowns;
    system.for_each_cell([&](const PressureCell &cell, int s) {
      unknowns.clear();
      list_unknowns(system.parts().subdomains[s].stiffness, cell.nodes, unknowns);
      const double lambda = cell.lambda == 0 ? cell.mu : std::min(cell.lambda, largest_lambda);
      const auto pressure = [&](int k) {
        return system.pressure_layout().starts[s] + cell.pressures[k];
      };
      for (int k = 0; k < cell.mass.n_rows(); ++k) {
        const std::size_t row = pressure(k);
        for (int j = 0; j <= k; ++j)
          entries.add(p_numbers[row], p_numbers[pressure(j)],
                      -scales.p[row] * cell.mass(k, j) / lambda * scales.p[pressure(j)]);
        for (int i = 0; i < cell.gradient.n_rows() && cell.lambda != 0; ++i) {
          const std::size_t column = system.displacement_layout().starts[s] + unknowns[i];
          entries.add(p_numbers[row], u_numbers[column],
                      scales.p[row] * cell.gradient(i, k) * scales.u[column]);
        }
      }
    });
  }

  const MixedSystem &system;
  Fields scales;
  std::vector<int> u_numbers;
  std::vector<int> p_numbers;
  std::unique_ptr<RootVector> vector;
  std::unique_ptr<Mumps> mumps;
};
} // namespace

std::unique_ptr<Corrector> direct_corrector(const MixedSystem &system, const Context &context,
                                            bool checks_definiteness) {
  auto corrector = std::make_unique<DirectCorrector>(system, context);
  if (checks_definiteness && !corrector->has_definite_energy())
    throw_not_positive_definite();
  return corrector;
}

} // namespace suture
