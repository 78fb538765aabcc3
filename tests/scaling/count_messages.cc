// Preloaded into the program, this counts what a rank asks of MPI in each task of a run, and how
// much each raises its peak memory. At the end it writes a line for each task to a file with the
// name of the rank, in the directory ACTIVE_FLUX_COUNTS. count_ranks.py reads them.
#include <mpi.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <fstream>
#include <string>

namespace
{
struct Counts
{
  long entries, collectives, collective_bytes, messages, message_bytes, file_bytes, memory;
};

/// In the order of Stopwatch::Task.
std::array<Counts, 8> tasks = {{{1, 0, 0, 0, 0, 0, 0}}};
Counts *current = tasks.data();
long memory_so_far = 0;

long peak_memory()
{
  std::ifstream status("/proc/self/status");
  long kilobytes = 0;
  for (std::string word; status >> word;)
    if (word == "VmHWM:")
      status >> kilobytes;
  return 1024 * kilobytes;
}

void count_memory()
{
  const long peak = std::max(peak_memory(), memory_so_far);
  // What is touched before the first step, the steps would touch in any case.
  (tasks[1].entries > 0 ? current : tasks.data())->memory += peak - memory_so_far;
  memory_so_far = peak;
}

long bytes(const long count, MPI_Datatype type)
{
  int size = 0;
  if (count > 0)
    PMPI_Type_size(type, &size);
  return count * size;
}

long n_ranks(MPI_Comm comm)
{
  int size = 0;
  PMPI_Comm_size(comm, &size);
  return size;
}

long sum(const int *counts, MPI_Comm comm)
{
  long total = 0;
  for (long rank = 0; rank < n_ranks(comm); ++rank)
    total += counts[rank];
  return total;
}

bool is_root(const int root, MPI_Comm comm)
{
  int rank = 0;
  PMPI_Comm_rank(comm, &rank);
  return rank == root;
}

/// `size` is that of the larger of the call's buffers.
void collective(const long size = 0)
{
  ++current->collectives;
  current->collective_bytes += size;
}

void message(const long size)
{
  ++current->messages;
  current->message_bytes += size;
}

using In = const void *;
using Out = void *;
using Type = MPI_Datatype;
using Comm = MPI_Comm;
using List = const int *;
} // namespace

// NOLINTBEGIN(bugprone-macro-parentheses)
#define COUNTED(name, parameters, arguments, count)                                                \
  int MPI_##name parameters                                                                        \
  {                                                                                                \
    count;                                                                                         \
    return PMPI_##name arguments;                                                                  \
  }
#define SEND(name)                                                                                 \
  COUNTED(name, (In a, int n, Type t, int to, int tag, Comm c), (a, n, t, to, tag, c),             \
          message(bytes(n, t)))
#define START_SEND(name)                                                                           \
  COUNTED(name, (In a, int n, Type t, int to, int tag, Comm c, MPI_Request *r),                    \
          (a, n, t, to, tag, c, r), message(bytes(n, t)))
#define REDUCTION(name, length)                                                                    \
  COUNTED(name, (In a, Out b, int n, Type t, MPI_Op op, Comm c), (a, b, n, t, op, c),              \
          collective(bytes(length, t)))
#define AMONG_ALL(name)                                                                            \
  COUNTED(name, (In a, int m, Type s, Out b, int n, Type t, Comm c), (a, m, s, b, n, t, c),        \
          collective(bytes(n_ranks(c) * n, t)))
// NOLINTEND(bugprone-macro-parentheses)

// clang-format off
SEND(Send)
SEND(Ssend)
SEND(Rsend)
START_SEND(Isend)
START_SEND(Issend)
REDUCTION(Allreduce, n)
REDUCTION(Scan, n)
REDUCTION(Exscan, n)
REDUCTION(Reduce_scatter_block, n_ranks(c) * n)
AMONG_ALL(Allgather)
AMONG_ALL(Alltoall)
COUNTED(Barrier, (Comm c), (c), collective())
COUNTED(Ibarrier, (Comm c, MPI_Request *r), (c, r), collective())
COUNTED(Bcast, (Out b, int n, Type t, int root, Comm c), (b, n, t, root, c),
        collective(bytes(n, t)))
COUNTED(Reduce, (In a, Out b, int n, Type t, MPI_Op op, int root, Comm c),
        (a, b, n, t, op, root, c), collective(bytes(n, t)))
COUNTED(Iallreduce, (In a, Out b, int n, Type t, MPI_Op op, Comm c, MPI_Request *r),
        (a, b, n, t, op, c, r), collective(bytes(n, t)))
COUNTED(Reduce_scatter, (In a, Out b, List n, Type t, MPI_Op op, Comm c), (a, b, n, t, op, c),
        collective(bytes(sum(n, c), t)))
COUNTED(Allgatherv, (In a, int m, Type s, Out b, List n, List at, Type t, Comm c),
        (a, m, s, b, n, at, t, c), collective(bytes(sum(n, c), t)))
COUNTED(Alltoallv, (In a, List m, List from, Type s, Out b, List n, List at, Type t, Comm c),
        (a, m, from, s, b, n, at, t, c), collective(bytes(sum(n, c), t)))
COUNTED(Gather, (In a, int m, Type s, Out b, int n, Type t, int root, Comm c),
        (a, m, s, b, n, t, root, c),
        collective(is_root(root, c) ? bytes(n_ranks(c) * n, t) : bytes(m, s)))
COUNTED(Gatherv, (In a, int m, Type s, Out b, List n, List at, Type t, int root, Comm c),
        (a, m, s, b, n, at, t, root, c),
        collective(is_root(root, c) ? bytes(sum(n, c), t) : bytes(m, s)))
COUNTED(Scatter, (In a, int m, Type s, Out b, int n, Type t, int root, Comm c),
        (a, m, s, b, n, t, root, c),
        collective(is_root(root, c) ? bytes(n_ranks(c) * m, s) : bytes(n, t)))
COUNTED(Scatterv, (In a, List m, List from, Type s, Out b, int n, Type t, int root, Comm c),
        (a, m, from, s, b, n, t, root, c),
        collective(is_root(root, c) ? bytes(sum(m, c), s) : bytes(n, t)))
COUNTED(Comm_dup, (Comm c, Comm *d), (c, d), collective())
COUNTED(Comm_split, (Comm c, int colour, int key, Comm *d), (c, colour, key, d), collective())
COUNTED(Comm_split_type, (Comm c, int kind, int key, MPI_Info i, Comm *d), (c, kind, key, i, d),
        collective())
COUNTED(Comm_create, (Comm c, MPI_Group g, Comm *d), (c, g, d), collective())
COUNTED(Comm_create_group, (Comm c, MPI_Group g, int tag, Comm *d), (c, g, tag, d), collective())
COUNTED(File_open, (Comm c, const char *name, int mode, MPI_Info i, MPI_File *f),
        (c, name, mode, i, f), collective())
COUNTED(File_sync, (MPI_File f), (f), collective())
COUNTED(File_close, (MPI_File *f), (f), collective())
COUNTED(File_write_at, (MPI_File f, MPI_Offset at, In a, int n, Type t, MPI_Status *s),
        (f, at, a, n, t, s), current->file_bytes += bytes(n, t))

int MPI_Init_thread(int *argc, char ***argv, int required, int *provided)
// clang-format on
{
  const int result = PMPI_Init_thread(argc, argv, required, provided);
  memory_so_far = peak_memory();
  return result;
}

int MPI_Pcontrol(const int level, ...)
{
  count_memory();
  current = &tasks.at(level - 100);
  ++current->entries;
  return MPI_SUCCESS;
}

int MPI_Finalize()
{
  count_memory();
  int rank = 0;
  PMPI_Comm_rank(MPI_COMM_WORLD, &rank);
  if (const char *directory = std::getenv("ACTIVE_FLUX_COUNTS")) {
    std::ofstream file(directory + ('/' + std::to_string(rank)));
    for (const Counts &c : tasks)
      file << c.entries << ' ' << c.collectives << ' ' << c.collective_bytes << ' ' << c.messages
           << ' ' << c.message_bytes << ' ' << c.file_bytes << ' ' << c.memory << '\n';
  }
  return PMPI_Finalize();
}
