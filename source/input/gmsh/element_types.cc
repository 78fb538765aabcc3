#include <active_flux/input/gmsh/element_types.h>

#include <algorithm>
#include <array>

namespace ActiveFlux::internal
{
namespace
{
struct ElementFamily
{
  int n_corners;
  bool has_inner_nodes;
  std::array<int, 10> numbers; ///< By order, from 1.

  GmshElementType of_order(const int p) const
  {
    if (n_corners == 2)
      return {1, 2, p + 1};
    const int n_inner = n_corners == 3 ? (p - 1) * (p - 2) / 2 : (p - 1) * (p - 1);
    return {2, n_corners, n_corners * p + (has_inner_nodes ? n_inner : 0)};
  }
};

constexpr ElementFamily element_families[] = {{2, true, {1, 8, 26, 27, 28, 62, 63, 64, 65, 66}},
                                              {3, true, {2, 9, 21, 23, 25, 42, 43, 44, 45, 46}},
                                              {3, false, {2, 9, 20, 22, 24, 52, 53, 54, 55, 56}},
                                              {4, true, {3, 10, 36, 37, 38, 47, 48, 49, 50, 51}},
                                              {4, false, {3, 16, 39, 40, 41, 57, 58, 59, 60, 61}}};
} // namespace

std::optional<GmshElementType> gmsh_element_type(const std::int64_t number)
{
  if (constexpr int point = 15; number == point)
    return {{0, 1, 1}};
  for (const ElementFamily &family : element_families)
    for (std::size_t i = 0; i < family.numbers.size(); ++i)
      if (family.numbers[i] == number)
        return family.of_order(static_cast<int>(i) + 1);
  return std::nullopt;
}

bool is_gmsh_volume(const std::int64_t number)
{
  constexpr std::pair<int, int> ranges[] = {{4, 7},   {11, 14}, {17, 19},  {29, 33},
                                            {71, 75}, {79, 83}, {87, 132}, {136, 137}};
  return std::any_of(std::begin(ranges), std::end(ranges), [&](const auto &range) {
    return range.first <= number && number <= range.second;
  });
}
} // namespace ActiveFlux::internal
