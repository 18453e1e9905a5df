#include "src/case/data/gdal.hpp"

#include <cpl_minixml.h>
#include <cpl_string.h>
#include <dlfcn.h>
#include <fmt/format.h>

#include <fstream>
#include <memory>
#include <set>

#include "src/case/text.hpp"
#include "src/support/errors.hpp"

namespace billow {
namespace {

void* load_gdal() {
  const std::filesystem::path built_with = BILLOW_GDAL_LIBRARY;
  for (const std::filesystem::path& name : {built_with, built_with.filename()}) {
    if (void* library = dlopen(name.c_str(), RTLD_LAZY | RTLD_LOCAL)) return library;
  }
  throw InputError(fmt::format("rasters need GDAL, which cannot be loaded: {}",
                               dlerror()));  // NOLINT(concurrency-mt-unsafe)
}

void configure_gdal() {
  BILLOW_GDAL(CPLSetErrorHandler)(BILLOW_GDAL(CPLQuietErrorHandler));
  const auto set = BILLOW_GDAL(CPLSetConfigOption);
  set("AAIGRID_DATATYPE", "Float64");  // Text has more digits than the default keeps.
  set("GRASSASCIIGRID_DATATYPE", "Float64");
  set("GDAL_NETCDF_IGNORE_XY_AXIS_NAME_CHECKS", "YES");  // Or coordinates without attributes are ignored.
  set("GDAL_VRT_ENABLE_PYTHON", "NO");
  BILLOW_GDAL(GDALAllRegister)();

  // These drivers reach servers, or open whatever their files name.
  for (const char* name :
       {"DAAS",     "DERIVED",         "EEDAI",  "GDALG",  "GeoRaster", "GTI",    "HTTP",
        "JPIPKAK",  "KMLSUPEROVERLAY", "MAP",    "MRF",    "NGW",       "OGCAPI", "PLMOSAIC",
        "PLSCENES", "PostGISRaster",   "STACIT", "STACTA", "TileDB",    "WCS",    "WMS",
        "WMTS"}) {
    if (GDALDriverH driver = BILLOW_GDAL(GDALGetDriverByName)(name))
      BILLOW_GDAL(GDALDeregisterDriver)(driver);
  }
  // So do its virtual file systems, which are replaced by one that opens nothing.
  const std::set<std::string> local{"/vsimem/", "/vsigzip/", "/vsizip/", "/vsitar/", "/vsisubfile/"};
  static std::set<std::string> closed{"/vsicurl?"};  // GDAL keeps the pointers.
  char** prefixes = BILLOW_GDAL(VSIGetFileSystemsPrefixes)();
  for (char** prefix = prefixes; *prefix != nullptr; ++prefix) {
    if (!local.contains(*prefix)) closed.insert(*prefix);
  }
  BILLOW_GDAL(CSLDestroy)(prefixes);
  static VSIFilesystemPluginCallbacksStruct* const nothing =
      BILLOW_GDAL(VSIAllocFilesystemPluginCallbacksStruct)();
  nothing->open = [](void*, const char*, const char*) -> void* { return nullptr; };
  for (const std::string& prefix : closed) BILLOW_GDAL(VSIInstallPluginHandler)(prefix.c_str(), nothing);
}

// Recurses no deeper than GDAL's reader of XML lets elements nest.
void require_local_sources(const CPLXMLNode* node, const std::filesystem::path& folder, int depth) {
  for (; node != nullptr; node = node->psNext) {
    const std::string name = node->eType == CXT_Element ? choice_spelling(node->pszValue) : "";
    if (name == "sourcefilename" || name == "sourcedataset") {
      const std::string source = BILLOW_GDAL(CPLGetXMLValue)(node, "", "");
      const bool is_relative = std::string(BILLOW_GDAL(CPLGetXMLValue)(node, "relativeToVRT", "0")) != "0";
      try {
        require_local(is_relative ? folder / source : std::filesystem::path(source), depth + 1);
      } catch (const InputError& error) {
        throw InputError(fmt::format("it refers to '{}': {}", excerpt(source), error.what()));
      }
    }
    require_local_sources(node->psChild, folder, depth);
  }
}

}  // namespace

void* gdal_symbol(const char* name) {
  static void* library = nullptr;
  if (library == nullptr) {
    library = load_gdal();
    configure_gdal();
  }
  void* symbol = dlsym(library, name);
  if (symbol == nullptr) throw InputError(fmt::format("this GDAL is too old: it has no {}", name));
  return symbol;
}

void require_local(const std::filesystem::path& path, int depth) {
  if (path.string().starts_with("/vsi") || path.string().find(":/") != std::string::npos)
    throw InputError("only files on this machine are opened; download it first");
  std::error_code error;
  const std::filesystem::file_status status = std::filesystem::status(path, error);
  if (!is_regular_file(status) && !is_directory(status))
    throw InputError("it cannot be read: " + (error ? error.message() : "it is not a plain file"));
  std::string start(4096, '\0');
  std::ifstream(path, std::ios::binary).read(start.data(), std::ssize(start));
  if (start.find("<VRTDataset") == std::string::npos) return;
  if (depth > 4) throw InputError("virtual rasters are nested too deeply");
  const std::unique_ptr<CPLXMLNode, void (*)(CPLXMLNode*)> tree(BILLOW_GDAL(CPLParseXMLFile)(path.c_str()),
                                                                BILLOW_GDAL(CPLDestroyXMLNode));
  require_local_sources(tree.get(), path.parent_path(), depth);
}

}  // namespace billow
