#pragma once

#include "src/output/files.hpp"

namespace billow {

enum class TableFile {
  replaceable,  ///< There is no such file, or it is as a study wrote it.
  edited        ///< A study wrote the file, and someone has changed it or saved it again.
};

/// Looks at sweep.csv or converge.csv before a study replaces it. Throws InputError if no study wrote it.
TableFile check_table_file(const Path& path);

}  // namespace billow
