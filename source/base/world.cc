#include <active_flux/base/world.h>

#include <deal.II/base/mpi.h>
#include <deal.II/base/multithread_info.h>

#include <fstream>
#include <iostream>
#include <thread>

namespace ActiveFlux::internal
{
namespace
{
std::unique_ptr<dealii::Utilities::MPI::MPI_InitFinalize> session;
Communicator ranks;

/// Apart from all other traffic, since a rank can fail while the others are anywhere.
MPI_Comm emergency = MPI_COMM_NULL;

struct Silence : std::streambuf
{
  int overflow(const int character) override { return traits_type::not_eof(character); }
};

bool was_launched()
{
  const std::array names = {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "PMIX_RANK"};
  return std::any_of(names.begin(), names.end(),
                     [](const char *name) { return std::getenv(name) != nullptr; });
}

void initialise(const unsigned int n_threads)
{
  // No file needs a shared pointer, and this way to one overflows a buffer of Open MPI 4.1 if the
  // path of the output is long.
  setenv("OMPI_MCA_sharedfp", "^lockedfile", 0);
  int argc = 0;
  char **argv = nullptr;
  session = std::make_unique<dealii::Utilities::MPI::MPI_InitFinalize>(argc, argv, n_threads);
  ranks = Communicator(MPI_Comm_c2f(MPI_COMM_WORLD));
  MPI_Comm_dup(MPI_COMM_WORLD, &emergency);
}

/// Whether all ranks get here within a few seconds.
bool all_arrive()
{
  MPI_Request barrier;
  MPI_Ibarrier(emergency, &barrier);
  int is_complete = 0;
  for (int i = 0; i < 500 && is_complete == 0; ++i) {
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
    MPI_Test(&barrier, &is_complete, MPI_STATUS_IGNORE);
  }
  return is_complete != 0;
}

/// Tells the higher ranks that this one has an error to print, and returns whether no lower one
/// has.
bool is_lowest_failure()
{
  std::vector<MPI_Request> requests(ranks.size);
  for (int higher = ranks.rank + 1; higher < ranks.size; ++higher)
    MPI_Isend(nullptr, 0, MPI_BYTE, higher, 0, emergency, &requests[higher]);
  int has_news = 0;
  for (int i = 0; i < 200 && has_news == 0; ++i) {
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
    MPI_Iprobe(MPI_ANY_SOURCE, 0, emergency, &has_news, MPI_STATUS_IGNORE);
  }
  return has_news == 0;
}
} // namespace

void join_world()
{
  int is_running = 0;
  MPI_Initialized(&is_running);
  if (is_running != 0) {
    ranks = Communicator(MPI_Comm_c2f(MPI_COMM_WORLD));
    MPI_Comm_dup(MPI_COMM_WORLD, &emergency);
  } else if (was_launched()) {
    initialise(dealii::numbers::invalid_unsigned_int);
  }
  // The buffer must outlive the last use of std::cout.
  if (!ranks.is_root())
    std::cout.rdbuf(new Silence);
}

void start_mpi()
{
  int is_running = 0;
  MPI_Initialized(&is_running);
  if (is_running != 0)
    return;

  // A single process needs neither Open MPI's daemon nor its search for a network.
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  setenv("OMPI_MCA_pml", "ob1", 0);
  setenv("OMPI_MCA_btl", "self", 0);
  initialise(dealii::MultithreadInfo::n_threads());
}

const Communicator &world()
{
  return ranks;
}

void warn(const std::string &message)
{
  if (ranks.is_root())
    std::cerr << "active-flux: warning: " << message << '\n';
}

// getrusage would count the memory of the process that has started this one, too.
double peak_memory()
{
  std::ifstream status("/proc/self/status");
  double kilobytes = 0.;
  for (std::string word; status >> word;)
    if (word == "VmHWM:")
      status >> kilobytes;
  return 1024. * kilobytes;
}

void leave_world(const std::string &error, const int status)
{
  std::cout.flush();
  if (!error.empty() && ranks.size > 1 && !all_arrive()) {
    if (is_lowest_failure())
      std::cerr << error << std::endl;
    else
      std::this_thread::sleep_for(std::chrono::seconds(30));
    MPI_Abort(MPI_COMM_WORLD, status);
  }
  if (!error.empty() && ranks.is_root())
    std::cerr << error << std::endl;
  if (emergency != MPI_COMM_NULL)
    MPI_Comm_free(&emergency);
  ranks = {};
  session.reset();
}
} // namespace ActiveFlux::internal
