#include <active_flux/base/noise.h>
#include <active_flux/output/record_store.h>

namespace ActiveFlux::internal
{
RecordStore::RecordStore(const Communicator &ranks, RecordSlice the_slice, InputError the_fault)
    : ranks(ranks), slice(std::move(the_slice)), fault(std::move(the_fault)),
      n_records(static_cast<std::size_t>(ranks.sum(static_cast<double>(slice.keys.size())))),
      entries(meet(slice.keys))
{
  std::sort(entries.begin(), entries.end(),
            [](const Entry &a, const Entry &b) { return a.key < b.key; });
  const auto are_twins = [](const Entry &a, const Entry &b) { return !(a.key < b.key); };
  if (ranks.any(std::adjacent_find(entries.begin(), entries.end(), are_twins) != entries.end()))
    throw InputError(fault);
}

auto RecordStore::meet(const std::vector<CellKey> &keys) const -> std::vector<Entry>
{
  constexpr std::size_t width = 3;
  Communicator::Messages outgoing;
  for (std::size_t i = 0; i < keys.size(); ++i) {
    const CellKey &key = keys[i];
    const std::uint64_t hash = mixed(key.path, {1. * key.coarse_cell, 1. * key.level});
    std::vector<double> &list = outgoing[static_cast<int>(hash % ranks.size)];
    list.insert(list.end(), {0., 0., static_cast<double>(i)});
    CellRecord::set_key(&list[list.size() - width], key);
  }
  std::vector<Entry> met;
  for (const auto &[sender, list] : ranks.exchange(std::move(outgoing)))
    for (std::size_t i = 0; i < list.size(); i += width)
      met.push_back({CellRecord{&list[i]}.key(), sender, static_cast<std::size_t>(list[i + 2])});
  return met;
}

auto RecordStore::find(const CellKey &key) const -> const Entry *
{
  const auto found = std::partition_point(entries.begin(), entries.end(),
                                          [&](const Entry &entry) { return entry.key < key; });
  return found == entries.end() || key < found->key ? nullptr : &*found;
}

std::vector<bool> RecordStore::contains(const std::vector<CellKey> &keys) const
{
  Communicator::Messages answers;
  for (const Entry &question : meet(keys))
    if (find(question.key) != nullptr)
      answers[question.rank].push_back(static_cast<double>(question.index));
  std::vector<bool> are_there(keys.size(), false);
  for (const auto &[sender, indices] : ranks.exchange(std::move(answers)))
    for (const double index : indices)
      are_there[static_cast<std::size_t>(index)] = true;
  return are_there;
}

void RecordStore::fetch(const std::vector<CellKey> &wanted,
                        const std::function<void(std::size_t, CellRecord)> &take) const
{
  // 1. The rank that has a record gets an order: its index, who wants it, and under which index.
  Communicator::Messages outgoing;
  bool lacks_one = false;
  for (const Entry &wish : meet(wanted))
    if (const Entry *home = find(wish.key)) {
      std::vector<double> &list = outgoing[home->rank];
      list.insert(list.end(), {1. * home->index, 1. * wish.rank, 1. * wish.index});
    } else {
      lacks_one = true;
    }
  if (ranks.any(lacks_one))
    throw InputError(fault);
  std::vector<std::array<double, 3>> orders;
  for (const auto &[sender, list] : ranks.exchange(std::move(outgoing)))
    for (std::size_t i = 0; i < list.size(); i += 3)
      orders.push_back({list[i], list[i + 1], list[i + 2]});
  std::sort(orders.begin(), orders.end());

  // 2. It goes through its slice, and sends each record with that index before it.
  const std::size_t n = slice.keys.size();
  const std::size_t piece = slice.rows_per_piece();
  const auto longest = static_cast<std::size_t>(ranks.max(static_cast<double>(n)));
  std::vector<double> rows;
  auto order = orders.begin();
  for (std::size_t begin = 0; begin < longest; begin += piece) {
    const std::size_t end = std::min(begin + piece, n);
    const auto is_due = [&] { return order != orders.end() && (*order)[0] < 1. * end; };
    Communicator::Messages parcels;
    ranks.together([&] {
      if (is_due())
        slice.read(begin, end, rows);
      for (; is_due(); ++order) {
        const double *row = &rows[(static_cast<std::size_t>((*order)[0]) - begin) * width()];
        std::vector<double> &list = parcels[static_cast<int>((*order)[1])];
        list.push_back((*order)[2]);
        list.insert(list.end(), row, row + width());
      }
    });
    for (const auto &[sender, list] : ranks.exchange(std::move(parcels)))
      for (std::size_t i = 0; i < list.size(); i += 1 + width())
        take(static_cast<std::size_t>(list[i]), {&list[i + 1]});
  }
}

std::vector<double> RecordStore::fetch(const std::vector<CellKey> &wanted) const
{
  std::vector<double> rows(wanted.size() * width());
  fetch(wanted, [&](const std::size_t i, const CellRecord record) {
    std::copy_n(record.row, width(), &rows[i * width()]);
  });
  return rows;
}
} // namespace ActiveFlux::internal
