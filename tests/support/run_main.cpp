#include <gtest/gtest.h>

#include "include/billow/billow.hpp"
#include "src/output/hdf5.hpp"

int main(int argc, char** argv) {
  billow::skip_hdf5_cleanup();
  const billow::Runtime runtime(argc, argv);
  testing::InitGoogleTest(&argc, argv);
  return RUN_ALL_TESTS();
}
