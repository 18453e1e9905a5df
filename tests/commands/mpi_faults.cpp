// Preloaded into billow, this reports on standard error the calls of MPI whose circumstances matter. With
// FAULT_KIND=message, messages from rank to rank arrive with their first value changed.

#include <mpi.h>
#include <unistd.h>

#include <cstdio>
#include <vector>

#include "tests/commands/fault_settings.hpp"

namespace {

std::vector<double*> arriving;

}  // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): each MPI has its own.
extern "C" {

int MPI_File_open(MPI_Comm ranks, const char* path, int mode, MPI_Info hints, MPI_File* file) {
  if (access(path, F_OK) != 0 && (mode & MPI_MODE_CREATE) != 0)
    std::fprintf(stderr, "MPI creates %s\n", path);
  return PMPI_File_open(ranks, path, mode, hints, file);
}

int MPI_Abort(MPI_Comm ranks, int status) {
  if (gettid() != getpid()) std::fprintf(stderr, "MPI_Abort on another thread\n");
  return PMPI_Abort(ranks, status);
}

int MPI_Irecv(void* values, int count, MPI_Datatype type, int from, int tag, MPI_Comm ranks,
              MPI_Request* request) {
  if (type == MPI_DOUBLE && setting("FAULT_KIND") == "message")
    arriving.push_back(static_cast<double*>(values));
  return PMPI_Irecv(values, count, type, from, tag, ranks, request);
}

int MPI_Waitall(int count, MPI_Request* requests, MPI_Status* statuses) {
  const int result = PMPI_Waitall(count, requests, statuses);
  for (double* first : arriving) *first *= 1 + 1e-9;
  arriving.clear();
  return result;
}
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
