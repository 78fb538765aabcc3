#include <active_flux/base/range.h>
#include <active_flux/simulation/mesh/convex.h>

#include <numeric>

namespace ActiveFlux::internal
{
namespace
{
/// How far a point lies inside a side of a shape, beyond `depth`, times the length of that side.
auto excess_inside(const Convex &shape, const int side, const double depth)
{
  const Vector2 along = shape[(side + 1) % 4] - shape[side];
  return [along, start = shape[side], least = depth * std::sqrt(dot(along, along))](
             const Vector2 &x) { return cross(along, x - start) - least; };
}

bool has_parting_side(const Convex &a, const Convex &b, const double gap)
{
  for (int side = 0; side < 4; ++side)
    if (const auto excess = excess_inside(a, side, -gap);
        std::all_of(b.begin(), b.end(), [&](const Vector2 &x) { return excess(x) < 0.; }))
      return true;
  return false;
}
} // namespace

bool are_apart(const Convex &a, const Convex &b, const double gap)
{
  return has_parting_side(a, b, gap) || has_parting_side(b, a, gap);
}

std::optional<Vector2> point_inside(const Segment &segment, const Convex &shape, const double depth)
{
  Range share = {0., 1.};
  for (int side = 0; side < 4; ++side) {
    const auto excess = excess_inside(shape, side, depth);
    const double first = excess(segment.start);
    const double last = excess(segment.end);
    if (first < 0. && last < 0.)
      return std::nullopt;
    if (first < 0.)
      share.lower = std::max(share.lower, first / (first - last));
    if (last < 0.)
      share.upper = std::min(share.upper, first / (first - last));
  }
  if (share.empty())
    return std::nullopt;
  return blend(segment.start, segment.end, 0.5 * (share.lower + share.upper));
}

SegmentTree::SegmentTree(std::vector<Segment> all)
    : segments(std::move(all)), order(segments.size())
{
  std::iota(order.begin(), order.end(), 0);
  if (!order.empty())
    build(0, order.size());
}

void SegmentTree::build(const std::size_t begin, const std::size_t end)
{
  const auto first = order.begin() + begin;
  const auto last = order.begin() + end;
  const auto span = [&](const std::size_t s) { return segments[s].end - segments[s].start; };
  const std::size_t longest = *std::max_element(first, last, [&](std::size_t a, std::size_t b) {
    return dot(span(a), span(a)) < dot(span(b), span(b));
  });
  const Vector2 origin = segments[longest].start;
  const Vector2 along = unit(span(longest));
  const std::array<Vector2, 2> axes = {along, Vector2{-along[1], along[0]}};
  const auto middle = [&](const std::size_t s, const int d) {
    return dot(segments[s].start - origin + 0.5 * span(s), axes[d]);
  };

  std::array<Range, 2> ends, middles;
  for (auto s = first; s != last; ++s)
    for (const int d : {0, 1}) {
      ends[d].include(dot(segments[*s].start - origin, axes[d]));
      ends[d].include(dot(segments[*s].end - origin, axes[d]));
      middles[d].include(middle(*s, d));
    }
  // The margin keeps rounding errors from turning the short sides of a flat box.
  const double margin = 1e-12 * (norm(origin) + ends[0].magnitude() + ends[1].magnitude());
  Convex &box = boxes.emplace_back();
  for (int v = 0; v < 4; ++v)
    box[v] = origin +
             (v == 1 || v == 2 ? ends[0].upper + margin : ends[0].lower - margin) * axes[0] +
             (v >= 2 ? ends[1].upper + margin : ends[1].lower - margin) * axes[1];
  if (end - begin == 1)
    return;

  const int d = middles[0].upper - middles[0].lower < middles[1].upper - middles[1].lower ? 1 : 0;
  const std::size_t half = (begin + end) / 2;
  std::nth_element(first, order.begin() + half, last,
                   [&](std::size_t a, std::size_t b) { return middle(a, d) < middle(b, d); });
  build(begin, half);
  build(half, end);
}

std::vector<std::size_t> SegmentTree::near(const Convex &shape, const double gap) const
{
  std::vector<std::size_t> found;
  if (!order.empty())
    collect(0, 0, order.size(), shape, gap, found);
  return found;
}

void SegmentTree::collect(const std::size_t node, const std::size_t begin, const std::size_t end,
                          const Convex &shape, const double gap,
                          std::vector<std::size_t> &found) const
{
  if (are_apart(boxes[node], shape, gap))
    return;
  if (end - begin == 1)
    return found.push_back(order[begin]);
  const std::size_t half = (begin + end) / 2;
  collect(node + 1, begin, half, shape, gap, found);
  collect(node + 2 * (half - begin), half, end, shape, gap, found);
}
} // namespace ActiveFlux::internal
