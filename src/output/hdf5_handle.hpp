#pragma once

#include <hdf5.h>

#include <string>
#include <utility>

#include "src/output/hdf5.hpp"

// This file turns HDF5's C conventions into exceptions and RAII. Only hdf5.cpp includes it.

namespace billow::hdf5 {

/// Returns the innermost entry of the error stack, cut down to the system's message where it holds one.
inline std::string last_error() {
  std::string reason = "HDF5 gave no reason";
  const auto keep_first = [](unsigned depth, const H5E_error2_t* entry, void* text) -> herr_t {
    if (depth == 0 && entry->desc != nullptr) *static_cast<std::string*>(text) = entry->desc;
    return 0;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep_first, &reason);
  const std::string opening = "error message = '";
  if (const auto start = reason.find(opening); start != std::string::npos) {
    reason.erase(0, start + opening.size());
    return reason.substr(0, reason.find('\''));
  }
  return reason;
}

template <class Result>
Result check(Result result) {
  if (result < 0) throw Hdf5Error(last_error());
  return result;
}

class Handle {
 public:
  Handle(hid_t id, herr_t (*closer)(hid_t)) : id_(check(id)), closer_(closer) {}
  Handle(Handle&& other) noexcept : id_(std::exchange(other.id_, -1)), closer_(other.closer_) {}
  ~Handle() {
    if (id_ >= 0) closer_(id_);
  }

  void close() { check(closer_(std::exchange(id_, -1))); }
  operator hid_t() const { return id_; }  // NOLINT(google-explicit-constructor): it stands for the id.

 private:
  hid_t id_;
  herr_t (*closer_)(hid_t);
};

/// Keeps HDF5 from printing its error stack. The earlier setting is restored afterwards, since the program
/// may use HDF5 itself.
class Silence {
 public:
  Silence() {
    H5Eget_auto2(H5E_DEFAULT, &printer_, &printer_data_);
    H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  }
  Silence(const Silence&) = delete;
  Silence& operator=(const Silence&) = delete;
  ~Silence() { H5Eset_auto2(H5E_DEFAULT, printer_, printer_data_); }

 private:
  H5E_auto2_t printer_{nullptr};
  void* printer_data_{nullptr};
};

}  // namespace billow::hdf5
