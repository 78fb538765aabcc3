// Regions against plain sets.

#include <active_flux/levels/region.h>

#include <gtest/gtest.h>

#include <random>
#include <set>

namespace
{
using namespace ActiveFlux::internal;
using Set = std::set<Index<3>>;

Set set_of(const Region<3> &region)
{
  Set result;
  region.for_each([&](const Index<3> &index) { result.insert(index); });
  EXPECT_EQ(result.size(), region.size());
  return result;
}

/// A few boxes that start in `[lowest, lowest + 8)`.
Region<3> random_region(std::mt19937 &random, const int lowest)
{
  Region<3> result;
  for (int i = 0; i < 12; ++i) {
    Index<3> begin;
    Index<3> end;
    for (int d = 0; d < 3; ++d) {
      begin[d] = lowest + static_cast<int>(random() % 8);
      end[d] = begin[d] + static_cast<int>(random() % 5);
    }
    result = result | Region<3>(begin, end);
  }
  return result;
}

/// All `f(index, shift)` for the shifts in `[begin, end)`.
template <class Function>
Set images(const Set &set, const Index<3> &begin, const Index<3> &end, const Function &f)
{
  Set result;
  for (const Index<3> &i : set)
    for_each_index(begin, end, [&](const Index<3> &s) {
      result.insert({f(i[0], s[0]), f(i[1], s[1]), f(i[2], s[2])});
    });
  return result;
}

TEST(Regions, BehaveLikeSets)
{
  std::mt19937 random(1);
  for (int trial = 0; trial < 50; ++trial) {
    const Region<3> a = random_region(random, -4);
    const Region<3> b = random_region(random, -4);
    const Set cells = set_of(a);
    Set either = set_of(b);
    Set both;
    Set first_only;
    for (const Index<3> &index : cells) {
      const bool is_shared = !either.insert(index).second;
      EXPECT_EQ(b.contains(index), is_shared);
      (is_shared ? both : first_only).insert(index);
    }
    EXPECT_EQ(set_of(a | b), either);
    EXPECT_EQ(set_of(a & b), both);
    EXPECT_EQ(set_of(a - b), first_only);
    EXPECT_TRUE(((a - b) | (a & b)) == a);
    EXPECT_TRUE(a.clipped({-1, 0, -2}, {3, 4, 2}) == (a & Region<3>({-1, 0, -2}, {3, 4, 2})));
    EXPECT_EQ(set_of(a.dilated(2)), images(cells, {-2, -2, -2}, {3, 3, 3}, std::plus<>()));
    EXPECT_EQ(set_of(a.closure(2)), images(cells, {}, {2, 1, 2}, std::plus<>()));
    EXPECT_EQ(set_of(a.children()),
              images(cells, {}, {2, 2, 2}, [](const int i, const int s) { return 2 * i + s; }));
    EXPECT_EQ(set_of(a.parents()),
              images(cells, {}, {1, 1, 1}, [](const int i, int) { return i >> 1; }));
  }
}

} // namespace
