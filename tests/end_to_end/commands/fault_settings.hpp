#pragma once

// How the libraries that plant faults are told what to do.

#include <cstdlib>
#include <string>

inline std::string setting(const char* name, const char* otherwise = "") {
  const char* value = std::getenv(name);
  return value == nullptr ? otherwise : value;
}

inline bool is_faulty_rank() {
  const std::string rank = setting("FAULT_RANK");
  return rank.empty() || rank == setting("OMPI_COMM_WORLD_RANK") || rank == setting("PMI_RANK");
}
