#pragma once

#include <active_flux/base/buffer.h>
#include <active_flux/base/exceptions.h>
#include <active_flux/discretization/boundary.h>
#include <active_flux/discretization/topology.h>

namespace ActiveFlux::internal
{
/// Whether the solution continues smoothly as its mirror image beyond a plane wall. That of a
/// well-balanced law does not.
enum class Walls
{
  mirroring,
  sloping
};

/// Where a grid meets the boundary. The boundary conditions need nothing else of it.
template <int dim>
struct GridBoundary
{
  /// A piece with one condition and one normal.
  struct Side
  {
    BoundaryKind kind;
    Values<dim> normal; ///< Outward.
    unsigned int id;
  };

  /// A point at a corner is listed for each side that it lies on.
  struct Point
  {
    int slot, side;
    Position<dim> position;
  };

  struct Face
  {
    int point;                         ///< Its midpoint, among the `points`.
    int side;                          ///< On a curved side, its normal is the mean over the face.
    int inner_cell, far_point;         ///< Its cell, and the midpoint of the opposite face of that.
    int exterior_cell, exterior_point; ///< The cell beyond it, and the far point of that cell.

    double orientation; ///< -1 if the face's flux points inward, else 1.
    double area;        ///< Zero if another rank or block counts the face.
    double weight;      ///< The true area over the volume of the cell.
  };

  /// The flux through a face of a bent wall is the sum of those at its nodes along the `weights`.
  struct BentFace
  {
    int face;
    std::array<int, n_nodes<dim - 1>> nodes;
    std::array<Values<dim>, n_nodes<dim - 1>> weights;
  };

  /// `target` lies outside, opposite to `source`. The point `anchor` is half-way between them;
  /// without one, the solution is only mirrored or copied.
  struct Image
  {
    int target, source, anchor, side;
  };

  /// A point on an outflow side at order 4 or 6, and the three nodes behind it.
  struct Exit
  {
    std::array<int, 4> nodes;
    bool is_face; ///< Then every second node is a centre.
    int side;
    double inverse_width;
  };

  static constexpr int no_anchor = -1;

  std::vector<Side> sides;
  std::vector<Point> points;
  std::vector<Face> faces;
  std::vector<int> bent_points; ///< Those of the `points` that lie on walls which are no planes.
  std::vector<BentFace> bent_faces;
  std::vector<Exit> exits;
  std::vector<Image> point_images, cell_images; ///< A later one may read an earlier one.
};

/// For a boundary whose condition is periodic although the mesh does not join it, or the reverse.
InputError mismatched_periodicity(unsigned int id, bool condition_is_periodic);

template <int dim>
struct Blocks;

template <int dim>
class FaceMeans;

/// Evaluates a field at `n` positions, and puts the results into the slots 0 to n - 1.
template <int dim>
using BulkField = std::function<void(const Position<dim> *, int n, const Array &)>;

/// The part of a grid that does not depend on the equation: the memory of its arrays, the slots of
/// the places of this rank, and the ghosts around them.
template <int dim>
class GridStorage
{
public:
  explicit GridStorage(const Layout<dim> &layout) : layout(layout) {}
  virtual ~GridStorage() = default;

  /// Null unless a BlockGrid can run on it.
  virtual const Blocks<dim> *blocks() const { return nullptr; }

  /// Null unless any rank has hanging nodes.
  virtual const FaceMeans<dim> *face_means() const { return nullptr; }

  /// Which slots of an array are used.
  enum class Places
  {
    all,
    faces,
    cells
  };

  /// An array of zeros that lives as long as the grid.
  virtual Array allocate(Places places, int n_components) = 0;

  /// Gives the memory of an array of all places back to the system. Its values are lost.
  void discard(const Array &values) const;

  /// Where the values at the centres of the cells go that belong to an array of all places.
  virtual Array centres_of(const Array &values) const = 0;

  /// The same for an array whose centres must not be overwritten by those of the others.
  virtual Array allocate_centres(const Array &values) { return centres_of(values); }

  /// The slots of the points of a cell of the layout, and in the middle that of its average.
  using CellSlots = std::array<int, n_nodes<dim>>;
  virtual CellSlots slots_of_cell(std::size_t cell) const = 0;

  /// A face of a cell. Its flux times `outward_area` is what leaves the cell.
  struct CellFace
  {
    int slot;
    double outward_area;
  };

  /// The face on a side of a cell of the layout, or the finer ones there in the order of the side's
  /// vertices.
  virtual std::vector<CellFace> faces_of(std::size_t cell, int side) const = 0;

  /// The integral of each component over the cells of this rank.
  Components totals(const SplitArray &values) const;

  /// Gives all copies of a point the same value, if they share a slot.
  virtual void equalise_copies(double * /*state*/) {}

  /// Makes the values at hanging nodes continuous, or what they have beyond `background(slot)`.
  using Background = std::function<Components(int slot)>;
  virtual void constrain(const Array & /*values*/, const Background & /*background*/) const {}

  /// Copy between the locally owned entries of a state and an array.
  void load(const double *state, const SplitArray &target) const;
  void store(const SplitArray &source, double *state) const;

  /// Calls `f(first place of the layout, first slot, length)` for the places of this rank, on
  /// several threads.
  void for_each_own_run(const std::function<void(std::size_t, int, int)> &f) const;

  /// Copies one byte for each point of the layout from its slot.
  void store(const std::vector<char> &source, std::vector<char> &target) const;

  /// Fill in the ghosts of all places, or of the cells alone. All ranks must call these.
  void share(const Array &values) const;
  virtual void share_cells(const Array &values) const;

  /// Fills in the ghosts of the centres that belong to some shared values. Beside coarser cells,
  /// that completes the points too.
  virtual void share_centres(const Array & /*values*/, const Array &centres) const
  {
    share_cells(centres);
  }

  /// Where a cell has one face towards several finer ones, gives that the mean of their fluxes. All
  /// ranks must call this.
  virtual void join_faces(const Array & /*fluxes*/) const {}

  /// The same for the fluxes of a scalar and the `safe` ones. Their differences at the fine faces
  /// may have both signs. `cancelled` gets what the mean hides of each sign, unless it is empty.
  virtual void join_corrections(const Array & /*fluxes*/, const Array & /*safe*/,
                                const Array & /*cancelled*/) const
  {}

  const Communicator &ranks() const { return layout.topology->ranks; }

  /// Consecutive slots.
  struct SlotRange
  {
    int first, length;
    bool are_points;
    double fineness; ///< The size of the finest cells over that of the cells here.
  };

  /// A ghost that lies in a coarser cell, and has its average. The slots are those of the two, and
  /// of the faces of that cell on the ghost's side and opposite to it.
  struct CoarseGhost
  {
    int slot, parent;
    std::array<int, dim> near, far;
  };

  const Layout<dim> &layout;
  std::vector<CoarseGhost> coarse_ghosts;
  GridBoundary<dim> boundary;
  std::vector<SlotRange> ranges; ///< They cover the places of this rank.
  int n_point_slots = 0;         ///< No point has a higher one.

protected:
  /// Consecutive slots, and as many consecutive places or other slots.
  struct Run
  {
    int slot, length;
    std::size_t source;
  };

  /// Adds a slot to the last run if it continues that, and else starts another.
  static void extend(std::vector<Run> &runs, int slot, std::size_t source);

  /// Where some ghosts come from.
  struct Halo
  {
    std::vector<Run> copies; ///< From slots of this rank.
    GhostExchange exchange;

    void fill(const Array &values) const;
  };

  /// Adds to the `ranges`, in pieces that threads can share.
  void cover(int first_slot, int length, bool are_points, double fineness = 1.);

  GhostExchange connect(const std::vector<GhostExchange::Ghost> &ghosts,
                        const std::function<int(std::size_t)> &slot_of) const;

  std::vector<Run> own_points, own_cells; ///< Their sources are places of the layout.
  Halo point_halo, cell_halo;
  std::vector<Buffer> buffers;

private:
  template <class Function>
  void for_each_entry(const Function &f) const;
};
} // namespace ActiveFlux::internal
