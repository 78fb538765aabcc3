#pragma once

#include <active_flux/base/number.h>
#include <active_flux/base/threads.h>

#include <vector>

namespace ActiveFlux::internal
{
/// `f` is copied, so that the compiler knows that no store changes what it has captured.
template <class Item, class Function>
ACTIVE_FLUX_KERNEL void for_each_between(const Item *item, const Item *end, const Function f)
{
  for (; item != end; ++item)
    f(*item);
}

/// Calls `f(item)` for all items of a list, on as many threads as pay.
template <class Item, class Function>
void for_each_item(const std::vector<Item> &items, const std::size_t per_task, const Function &f)
{
  if (!items.empty())
    for_each_chunk(items.size(), per_task, [&](const std::size_t begin, const std::size_t end) {
      for_each_between(items.data() + begin, items.data() + end, f);
    });
}
} // namespace ActiveFlux::internal
