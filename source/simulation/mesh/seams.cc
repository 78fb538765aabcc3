#include <active_flux/base/exceptions.h>
#include <active_flux/base/range.h>
#include <active_flux/simulation/mesh/convex.h>
#include <active_flux/simulation/mesh/outline.h>

namespace ActiveFlux::internal
{
namespace
{
/// A gap is none if it is below these shares of the length of an edge and of the height of its
/// cell.
constexpr double gap_per_length = 1e-6, gap_per_height = 1e-2;

/// Two chords of one curve run within this cosine, and this share of the longer one, of each other.
constexpr double least_cosine = 0.8, largest_sag = 0.25;

/// Where an outer edge lies against another one.
struct Seam
{
  const OuterEdge *edge, *other;
  Vector2 place;
};

/// Inner edges have one cell on either side, so the number of cells that cover a point changes only
/// at the outline. Hence if any cells overlap, some cell covers the inner side of an outer edge.
class SeamFinder
{
public:
  SeamFinder(const GmshFile &file, const std::vector<OuterEdge> &outline)
      : file(file), outline(outline), rounding(rounding_error()), tree(segments())
  {}

  /// The two sides of a curved seam cut into each other, which does not count here.
  void refuse_overlaps() const
  {
    for (std::size_t k = 0; k < file.cells.size(); ++k) {
      const Convex shape = shape_of(k);
      for (const std::size_t e : tree.near(shape, rounding))
        if (const OuterEdge &edge = outline[e]; edge.cell != k)
          if (const auto x = point_inside(inner_side(edge), shape, 0.25 * rounding);
              x && seams_of(edge).empty())
            refuse_overlap(file.cells[edge.cell], file.cells[k], *x);
    }
  }

  std::vector<Seam> seams_of(const OuterEdge &edge) const
  {
    std::vector<Seam> seams;
    for (const std::size_t e : tree.near(shape_of(edge.cell), 3. * tolerance(edge)))
      if (const OuterEdge &other = outline[e]; other.cell != edge.cell)
        if (const std::optional<Vector2> x = contact(edge, other))
          seams.push_back({&edge, &other, *x});
    return seams;
  }

private:
  /// Of a coordinate in the file.
  double rounding_error() const
  {
    double largest = 0.;
    for (const OuterEdge &edge : outline)
      largest = std::max(largest, norm(file.nodes[edge.start]));
    return 1e-14 * largest;
  }

  Segment segment_of(const OuterEdge &edge) const
  {
    return {file.nodes[edge.start], file.nodes[edge.end]};
  }

  std::vector<Segment> segments() const
  {
    std::vector<Segment> all;
    all.reserve(outline.size());
    for (const OuterEdge &edge : outline)
      all.push_back(segment_of(edge));
    return all;
  }

  Convex shape_of(const std::size_t cell) const
  {
    const std::vector<unsigned int> &c = file.cells[cell].corners;
    return {file.nodes[c[0]], file.nodes[c[1]], file.nodes[c[2]], file.nodes[c.back()]};
  }

  /// A point well inside the cell of an edge, and its height above the edge.
  std::pair<Vector2, double> centre_above(const OuterEdge &edge) const
  {
    const Convex shape = shape_of(edge.cell);
    const Vector2 centre = 0.25 * (shape[0] + shape[1] + shape[2] + shape[3]);
    const auto [start, end] = segment_of(edge);
    return {centre, cross(unit(end - start), centre - start)};
  }

  double tolerance(const OuterEdge &edge) const
  {
    const auto [start, end] = segment_of(edge);
    return rounding +
           std::min(gap_per_length * norm(end - start), gap_per_height * centre_above(edge).second);
  }

  /// The edge, moved into its cell by a part of the tolerance.
  Segment inner_side(const OuterEdge &edge) const
  {
    const auto [centre, height] = centre_above(edge);
    const auto [start, end] = segment_of(edge);
    const double share = std::min(0.5, 0.5 * tolerance(edge) / height);
    return {blend(start, centre, share), blend(end, centre, share)};
  }

  /// A place where two edges run against each other, if they also meet other than in a shared node.
  std::optional<Vector2> contact(const OuterEdge &edge, const OuterEdge &other) const
  {
    const auto [start, end] = segment_of(edge);
    const double length = norm(end - start);
    const Vector2 along = unit(end - start);
    const auto local = [&, start = start](const unsigned int node) {
      const Vector2 x = file.nodes[node] - start;
      return Vector2{dot(along, x), cross(along, x)};
    };
    const Vector2 first = local(other.end);
    const Vector2 span = local(other.start) - first;
    const Range common = {std::max(first[0], 0.), std::min(first[0] + span[0], length)};
    const double no_gap = tolerance(edge) + tolerance(other);
    if (span[0] < least_cosine * norm(span) || common.upper - common.lower <= 2. * no_gap)
      return std::nullopt;

    const auto gap_at = [&](const double s) {
      return std::abs(first[1] + (s - first[0]) / span[0] * span[1]);
    };
    const std::array gaps = {gap_at(common.lower), gap_at(common.upper)};
    const bool meet = (gaps[0] <= no_gap && other.end != edge.start) ||
                      (gaps[1] <= no_gap && other.start != edge.end) ||
                      !are_apart(shape_of(edge.cell), shape_of(other.cell), -0.25 * rounding);
    if (!meet || std::max(gaps[0], gaps[1]) > largest_sag * std::max(length, norm(span)))
      return std::nullopt;
    return start + 0.5 * (common.lower + common.upper) * along;
  }

  const GmshFile &file;
  const std::vector<OuterEdge> &outline;
  double rounding;
  SegmentTree tree;
};
} // namespace

void check_seams(const GmshFile &file, const std::vector<OuterEdge> &outline)
{
  const SeamFinder finder(file, outline);
  finder.refuse_overlaps();

  std::vector<Seam> seams;
  std::set<unsigned int> ids_elsewhere = {0};
  for (const OuterEdge &edge : outline) {
    const std::vector<Seam> own = finder.seams_of(edge);
    seams.insert(seams.end(), own.begin(), own.end());
    if (own.empty())
      ids_elsewhere.insert(edge.id);
  }

  // Surfaces that were never merged have their seam tagged too, if all their curves are.
  for (const auto &[edge, other, x] : seams) {
    const auto [lower, higher] = std::minmax(edge->id, other->id);
    const bool is_plate =
        edge->part == other->part
            ? higher > 0
            : lower > 0 && ids_elsewhere.count(lower) + ids_elsewhere.count(higher) < 2;
    if (!is_plate)
      throw InputError(text("the elements ", file.cells[edge->cell].tag, " and ",
                            file.cells[other->cell].tag, " touch or overlap near ", place(x),
                            ", but do not share their nodes; merge the surfaces, with Coherence or "
                            "BooleanFragments, or if this is a plate, put its two sides into a "
                            "physical curve of their own"));
  }
}
} // namespace ActiveFlux::internal
