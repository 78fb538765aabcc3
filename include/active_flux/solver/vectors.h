#pragma once

#include <active_flux/base/exceptions.h>

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/lac/block_vector_base.h>
#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/lac/vector.h>

/// What a Solver needs of deal.II's kinds of vectors.
namespace ActiveFlux::internal
{
template <class VectorType>
constexpr bool is_serial_vector = std::is_same_v<VectorType, dealii::Vector<double>>;

/// This kind holds ghosts and can be written at once. Those of Trilinos can only do either.
template <class VectorType>
constexpr bool has_own_ghosts =
    std::is_same_v<VectorType, dealii::LinearAlgebra::distributed::Vector<double>>;

template <class VectorType>
constexpr bool is_state_vector()
{
  constexpr bool has_blocks = dealii::IsBlockVector<VectorType>::value;
  constexpr bool has_doubles = std::is_same_v<typename VectorType::value_type, double>;
  static_assert(!has_blocks, "a state cannot be a BlockVector; use Vector<double>, "
                             "LinearAlgebra::distributed::Vector<double> or "
                             "TrilinosWrappers::MPI::Vector");
  static_assert(has_doubles, "a state must be a vector of doubles");
  return !has_blocks && has_doubles;
}

/// The entries that this rank owns.
template <class VectorType>
auto owned_entries(VectorType &vector)
{
  using Plain = std::remove_const_t<VectorType>;
  using Entries =
      dealii::ArrayView<std::conditional_t<std::is_const_v<VectorType>, const double, double>>;
  if constexpr (is_state_vector<Plain>()) {
    if constexpr (!is_serial_vector<Plain> && !has_own_ghosts<Plain>)
      if (vector.has_ghost_elements())
        throw InputError("a Trilinos vector with ghosts cannot be the state; use one without, and "
                         "copy it to one with ghosts for output");
    return Entries(vector.begin(), vector.end() - vector.begin());
  } else {
    return Entries();
  }
}

/// Gives a vector the size that a state has.
template <int dim, class VectorType>
void fit(VectorType &vector, const dealii::DoFHandler<dim> &dof_handler)
{
  const dealii::IndexSet &owned = dof_handler.locally_owned_dofs();
  if constexpr (is_serial_vector<VectorType>) {
    if (owned.n_elements() != owned.size())
      throw InputError("a Vector<double> cannot hold the state of a distributed mesh; use "
                       "LinearAlgebra::distributed::Vector<double>");
    vector.reinit(owned.size());
  } else if constexpr (has_own_ghosts<VectorType>) {
    dealii::IndexSet relevant;
    dealii::DoFTools::extract_locally_relevant_dofs(dof_handler, relevant);
    vector.reinit(owned, relevant, dof_handler.get_communicator());
  } else if constexpr (is_state_vector<VectorType>()) {
    vector.reinit(owned, dof_handler.get_communicator());
  }
}

template <class VectorType>
void update_ghosts([[maybe_unused]] const VectorType &vector)
{
  if constexpr (has_own_ghosts<VectorType>)
    vector.update_ghost_values();
}
} // namespace ActiveFlux::internal
