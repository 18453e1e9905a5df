#pragma once

#include <filesystem>
#include <functional>
#include <string>

#include "src/base/communicator.hpp"

namespace billow {

/// Runs `work` as Communicator::together does, and puts `label` in front of an InputError's message.
void labelling_faults(const std::string& label, const Communicator& ranks, const std::function<void()>& work);

/// The root reads a file, and every rank uses its bytes. This function is collective, and throws InputError.
void read_shared_file(const std::filesystem::path& path, const std::string& label, const Communicator& ranks,
                      const std::function<void(const std::string& bytes)>& use);

}  // namespace billow
