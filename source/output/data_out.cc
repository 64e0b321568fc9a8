#include "output/data_out.h"

#include "mesh/conversions.h"
#include <suture/errors.h>

#include <deal.II/numerics/data_out.h>
#include <deal.II/numerics/data_postprocessor.h>

#include <fmt/format.h>

#include <cerrno>
#include <cstring>
#include <fstream>

namespace suture {
namespace {

namespace components = dealii::DataComponentInterpretation;

/// Hands DataOut the fields at the points of its patches, which are nodes of the cells.
template <int dim>
class FieldReader : public dealii::DataPostprocessor<dim> {
public:
  FieldReader(const Discretization<dim> &space, const NodalFields &nodal_fields)
      : fields(nodal_fields), cell_numbers(space.dof_handler.get_triangulation().n_active_cells()) {
    for (int cell = 0; cell < space.mesh.n_cells(); ++cell)
      cell_numbers[space.cells[cell]->active_cell_index()] = cell;
    // HDF5 output has no tensors, so their components are scalars in both formats.
    constexpr std::array suffixes{"_xx", "_yy", "_zz", "_xy", "_yz", "_xz"};
    for (const Field &field : fields.at_points)
      for (int k = 0; k < n_written(field); ++k) {
        names.push_back(field.name + (field.n_components == 6 ? suffixes[k] : ""));
        kinds.push_back(field.n_components == 3 && n_written(field) == dim
                            ? components::component_is_part_of_vector
                            : components::component_is_scalar);
        if (field.n_components == 3 && n_written(field) != dim)
          names.back() += fmt::format("_{}", k + 1);
      }
    for (const Field &field : fields.in_cells)
      names.push_back(field.name);
    names.insert(names.end(), {"material", "subdomain"});
    kinds.resize(names.size(), components::component_is_scalar);
  }

  std::vector<std::string> get_names() const override { return names; }
  std::vector<components::DataComponentInterpretation>
  get_data_component_interpretation() const override {
    return kinds;
  }
  dealii::UpdateFlags get_needed_update_flags() const override {
    return dealii::update_quadrature_points;
  }

  void evaluate_vector_field(const dealii::DataPostprocessorInputs::Vector<dim> &input,
                             std::vector<dealii::Vector<double>> &output) const override {
    const std::size_t cell = cell_numbers[input.template get_cell<dim>()->active_cell_index()];
    const std::int32_t *points = &fields.cell_points[cell * fields.points_per_cell];
    std::vector<Point> positions(fields.points_per_cell);
    for (std::size_t k = 0; k < positions.size(); ++k)
      std::copy_n(&fields.positions[std::size_t{3} * points[k]], 3, positions[k].begin());

    for (std::size_t q = 0; q < output.size(); ++q) {
      const std::size_t point = points[nearest_of(positions, to_plain(input.evaluation_points[q]))];
      double *value = output[q].begin();
      for (const Field &field : fields.at_points)
        value = std::copy_n(&field.values[point * field.n_components], n_written(field), value);
      for (const Field &field : fields.in_cells)
        *value++ = field.values[cell];
      *value++ = fields.cell_materials[cell];
      *value = fields.cell_subdomains[cell];
    }
  }

private:
  /// DataOut's vectors have `dim` components. Only the displacement is one in 2D.
  int n_written(const Field &field) const {
    return &field == fields.at_points.data() ? dim : field.n_components;
  }

  const NodalFields &fields;
  std::vector<int> cell_numbers;
  std::vector<std::string> names;
  std::vector<components::DataComponentInterpretation> kinds;
};

/// The libraries would end the job with their own words if they could not open a file.
void check_writable(const std::string &path, const Communicator &comm) {
  comm.collectively([&] {
    if (comm.is_root() && !std::ofstream(path))
      throw RunError(fmt::format("{} cannot be written: {}.", path, std::strerror(errno)));
  });
}

template <int dim>
void write_xdmf(const dealii::DataOut<dim> &data_out, bool has_cells, const std::string &folder,
                const Communicator &comm) {
  check_writable(folder + "/solution.h5", comm);
  check_writable(folder + "/solution.xdmf", comm);
  // HDF5 needs cells on every rank that takes part.
  MPI_Comm writers = MPI_COMM_NULL;
  MPI_Comm_split(comm.get(), has_cells ? 0 : MPI_UNDEFINED, comm.rank(), &writers);
  if (writers == MPI_COMM_NULL)
    return;
  // Merging equal points would blur the jump of the stress between materials.
  dealii::DataOutBase::DataOutFilter filter(dealii::DataOutBase::DataOutFilterFlags(false, true));
  data_out.write_filtered_data(filter);
  data_out.write_hdf5_parallel(filter, folder + "/solution.h5", writers);
  data_out.write_xdmf_file({data_out.create_xdmf_entry(filter, "solution.h5", 0, writers)},
                           folder + "/solution.xdmf", writers);
  MPI_Comm_free(&writers);
}

} // namespace

template <int dim>
void write_with_data_out(const Discretization<dim> &space, const NodalFields &fields,
                         FieldFormat format, const std::string &folder) {
  const FieldReader<dim> reader(space, fields);
  DofVector unread = space.zero_vector();
  unread.update_ghost_values();
  dealii::DataOut<dim> data_out;
  data_out.attach_dof_handler(space.dof_handler);
  data_out.add_data_vector(unread, reader);
  // deal.II's XDMF has no quadratic simplices.
  const bool is_linear = format == FieldFormat::xdmf && space.element.is_for_simplices;
  data_out.build_patches(space.mapping, is_linear ? 1 : space.element.order(),
                         dealii::DataOut<dim>::curved_inner_cells);
  if (format == FieldFormat::xdmf) {
    write_xdmf(data_out, space.mesh.n_cells() > 0, folder, space.comm);
    return;
  }
  dealii::DataOutBase::VtkFlags flags;
  flags.print_date_and_time = false;
  flags.compression_level = dealii::DataOutBase::VtkFlags::best_speed;
  data_out.set_flags(flags);
  check_writable(folder + "/solution.vtu", space.comm);
  data_out.write_vtu_in_parallel(folder + "/solution.vtu", space.comm.get());
}

template void write_with_data_out(const Discretization<2> &, const NodalFields &, FieldFormat,
                                  const std::string &);
template void write_with_data_out(const Discretization<3> &, const NodalFields &, FieldFormat,
                                  const std::string &);

} // namespace suture
