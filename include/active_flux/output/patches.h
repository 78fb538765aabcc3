#pragma once

#include <active_flux/discretization/ghosted_vector.h>
#include <active_flux/output/tables.h>
#include <active_flux/output/vtu_frame.h>

#include <deal.II/base/data_out_base.h>

namespace ActiveFlux::internal
{
/// The patches from which deal.II writes graphical output: the reconstruction with its derived
/// variables, the cell averages, any further columns, and the share of each cell's points that the
/// safeguard has limited.
///
/// DataOut would build the same ones through FEValues, for all cells at once. On a million cells
/// that takes several times the time and the memory of a short run.
template <int dim>
class Patches
{
public:
  using Patch = dealii::DataOutBase::Patch<dim, dim>;
  using Vectors =
      std::vector<std::tuple<unsigned int, unsigned int, std::string,
                             dealii::DataComponentInterpretation::DataComponentInterpretation>>;

  /// `limited` has an entry for each point. The ghosts of the state must be up to date.
  Patches(const SolutionView<dim> &solution, const ConservationLaw<dim> &law,
          const std::vector<char> &limited, const CellColumns &further, const VtuFrame &frame);

  std::size_t size() const { return cells.size(); }

  /// The patches of some of this rank's cells.
  std::vector<Patch> build(std::size_t begin, std::size_t end) const;

  std::vector<std::string> names;
  Vectors vectors;
  std::map<std::string, double> scales; ///< Of the names for which it is not 1.

  /// With one, a patch has the values at the vertices alone.
  const unsigned int n_subdivisions;

private:
  /// The states at the nodes of a cell, with x running fastest.
  using Nodes = std::array<Components, CellDofs<dim>::n_nodes>;

  /// That of a cell in the layout.
  std::size_t number_of(const CellDofs<dim> &dofs) const
  {
    return dofs.local(dofs.mean) - solution.layout.average(0)[0];
  }

  /// Returns the share of the cell's points that have been limited.
  double read(const typename dealii::DoFHandler<dim>::active_cell_iterator &cell,
              CellDofs<dim> &dofs, Nodes &nodes, Components &average) const;

  void fill(Patch &patch, std::size_t cell, const Nodes &nodes, const Components &average,
            double limited_share) const;

  SolutionView<dim> solution;
  const ConservationLaw<dim> &law;
  Columns<dim> columns;
  std::vector<typename dealii::DoFHandler<dim>::active_cell_iterator> cells;
  const std::vector<char> &limited;
  const CellColumns &further;
  const VtuFrame &frame;
  bool is_mapped; ///< Then a patch lists the positions of all its points.
  std::vector<double> column_scales;
};
} // namespace ActiveFlux::internal
