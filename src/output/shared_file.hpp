#pragma once

#include <functional>

#include "src/base/communicator.hpp"
#include "src/output/hdf5.hpp"

namespace billow {

/// Runs one call of HDF5 on all ranks, and gives all of them its failure.
using Writing = std::function<void(const std::function<void()>& call)>;

/// Writes a file that appears whole or not at all, and whose bytes do not depend on the ranks. The root alone
/// lays it out; then all ranks fill it, with each write inside `writing`. `text_bytes` is the length of its
/// attributes. This function is collective, and throws OutputError.
void write_together(const Path& path, const Communicator& ranks, std::size_t text_bytes,
                    const std::function<void(const Hdf5File&)>& lay_out,
                    const std::function<void(const Hdf5File&, const Writing& writing)>& fill);

}  // namespace billow
