// GDAL loads this as a plug-in. To Billow it looks like an HDF5 whose symbols have no versions.

extern "C" {

void GDALRegisterMe() {}

int H5get_libversion(unsigned* /*major*/, unsigned* /*minor*/, unsigned* /*release*/) { return -1; }
}
