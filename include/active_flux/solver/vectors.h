#pragma once

#include <active_flux/base/exceptions.h>

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/lac/block_vector_base.h>
#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/lac/vector.h>

namespace ActiveFlux
{
/// A state in the order of `Solver::layout`, with the true averages of the cells. It is no finite
/// element vector. In return it is never renumbered or converted, so that a run which is stopped
/// and resumed keeps every bit on any mesh.
struct CompactState
{
  std::vector<double> entries;
};
} // namespace ActiveFlux

/// What a Solver needs of the kinds of states.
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
    vector.reinit(owned, dealii::DoFTools::extract_locally_relevant_dofs(dof_handler),
                  dof_handler.get_communicator());
  } else if constexpr (is_state_vector<VectorType>()) {
    vector.reinit(owned, dof_handler.get_communicator());
  }
}

/// A state of any kind that is only read.
struct StateView
{
  template <class VectorType>
  StateView(const VectorType &vector) : entries(owned_entries(vector))
  {}

  StateView(const CompactState &state) : entries(state.entries), is_compact(true) {}
  StateView(const dealii::ArrayView<double> &entries) : entries(entries) {}

  dealii::ArrayView<const double> entries;
  bool is_compact = false;
};

/// A state of any kind that may be written, and may change its size.
template <int dim>
struct StateHandle
{
  template <class VectorType>
  explicit StateHandle(VectorType &vector)
      : entries([&vector] { return owned_entries(vector); }),
        resize([&vector](const dealii::DoFHandler<dim> &dof_handler) { fit(vector, dof_handler); })
  {
    if constexpr (has_own_ghosts<VectorType>)
      update_ghosts = [&vector] { vector.update_ghost_values(); };
  }

  explicit StateHandle(CompactState &state) : compact(&state) {}

  StateView view() const { return compact != nullptr ? StateView(*compact) : StateView(entries()); }

  CompactState *compact = nullptr; ///< If this is set, the functions are not.
  std::function<dealii::ArrayView<double>()> entries;
  std::function<void(const dealii::DoFHandler<dim> &)> resize;
  std::function<void()> update_ghosts = [] {};
};

/// One component of a finite element function that a program gives to a solver.
template <int dim>
struct FieldView
{
  template <class VectorType>
  FieldView(const dealii::DoFHandler<dim> &dof_handler, const VectorType &vector,
            const unsigned int component)
      : dof_handler(dof_handler), size(vector.size()), component(component),
        entry([&vector](const dealii::types::global_dof_index i) -> double { return vector(i); })
  {}

  const dealii::DoFHandler<dim> &dof_handler;
  std::size_t size;
  unsigned int component;
  std::function<double(dealii::types::global_dof_index)> entry; ///< Of those that this rank owns.
};
} // namespace ActiveFlux::internal
