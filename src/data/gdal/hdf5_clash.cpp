// A process may hold two HDF5 libraries: Billow's, and one that GDAL brings. The dynamic linker binds GDAL's
// calls to Billow's, which was loaded first, unless the symbols of both have versions that differ. Those
// calls then crash if the two have different binary interfaces. Nothing here calls either library.

#include <dlfcn.h>
#include <fmt/format.h>
#include <link.h>

#include <filesystem>
#include <optional>
#include <vector>

#include "src/base/errors.hpp"
#include "src/data/gdal/library.hpp"

namespace billow {
namespace {

struct Hdf5Library {
  std::string path;
  std::string symbol_version;  ///< This is empty if the library's symbols have no version.

  /// Returns the ending of the file's name, such as ".so.310", which changes with the binary interface.
  [[nodiscard]] std::string interface() const {
    const std::string name = std::filesystem::path(path).filename();
    return name.substr(std::min(name.find(".so"), name.size()));
  }
};

/// Returns a table that a loaded library's dynamic section points to, or null.
const char* dynamic_table(const link_map& library, ElfW(Sxword) tag) {
  for (const ElfW(Dyn)* entry = library.l_ld; entry->d_tag != DT_NULL; ++entry) {
    if (entry->d_tag != tag) continue;
    // The loader makes only some of these addresses absolute.
    const ElfW(Addr) address = entry->d_un.d_ptr;
    return reinterpret_cast<const char*>(address < library.l_addr ? library.l_addr + address : address);
  }
  return nullptr;
}

/// Returns the version under which a library defines the symbol at `address`, if it has one.
std::string version_of_symbol(const link_map& library, void* handle, const char* symbol,
                              const void* address) {
  const char* strings = dynamic_table(library, DT_STRTAB);
  for (const char* entry = dynamic_table(library, DT_VERDEF); entry != nullptr;) {
    const auto* definition = reinterpret_cast<const ElfW(Verdef)*>(entry);
    const char* name = strings + reinterpret_cast<const ElfW(Verdaux)*>(entry + definition->vd_aux)->vda_name;
    if ((definition->vd_flags & VER_FLG_BASE) == 0 && dlvsym(handle, symbol, name) == address) return name;
    entry = definition->vd_next != 0 ? entry + definition->vd_next : nullptr;
  }
  return "";
}

/// Returns the HDF5 that a loaded library or its dependencies hold. A null name stands for the program
/// itself.
std::optional<Hdf5Library> hdf5_of(const char* library) {
  constexpr const char* symbol = "H5get_libversion";
  const std::unique_ptr<void, int (*)(void*)> handle(dlopen(library, RTLD_LAZY | RTLD_NOLOAD), dlclose);
  const void* address = handle ? dlsym(handle.get(), symbol) : nullptr;
  Dl_info info{};
  void* map = nullptr;
  if (address == nullptr || dladdr1(address, &info, &map, RTLD_DL_LINKMAP) == 0) return std::nullopt;
  return Hdf5Library{info.dli_fname,
                     version_of_symbol(*static_cast<const link_map*>(map), handle.get(), symbol, address)};
}

std::vector<std::string> loaded_libraries() {
  std::vector<std::string> names;
  dl_iterate_phdr(
      [](dl_phdr_info* info, std::size_t /*size*/, void* list) {
        static_cast<std::vector<std::string>*>(list)->emplace_back(info->dlpi_name);
        return 0;
      },
      &names);
  return names;
}

/// Returns why GDAL cannot use its HDF5, or the empty string.
std::string find_hdf5_clash() {
  // A driver that is a plug-in is loaded, with its libraries, when it is first asked about itself.
  for (const char* name : {"netCDF", "HDF5"}) {
    if (GDALDriverH driver = BILLOW_GDAL(GDALGetDriverByName)(name))
      BILLOW_GDAL(GDALGetMetadata)(driver, nullptr);
  }
  const std::optional<Hdf5Library> own = hdf5_of(nullptr);
  if (!own) return "";
  for (const std::string& name : loaded_libraries()) {
    const std::optional<Hdf5Library> other = hdf5_of(name.c_str());
    if (!other || other->interface() == own->interface()) continue;
    const bool are_kept_apart = !own->symbol_version.empty() && !other->symbol_version.empty() &&
                                own->symbol_version != other->symbol_version;
    if (are_kept_apart) continue;
    return fmt::format(
        "GDAL reads NetCDF and HDF5 files with '{}', but Billow was built on another HDF5, '{}', and the two "
        "would crash in one program; convert the file to a GeoTIFF with gdal_translate, or build Billow and "
        "GDAL on the same HDF5",
        other->path, own->path);
  }
  return "";
}

}  // namespace

void require_compatible_hdf5() {
  static const std::string clash = find_hdf5_clash();
  if (!clash.empty()) throw InputError(clash);
}

}  // namespace billow
