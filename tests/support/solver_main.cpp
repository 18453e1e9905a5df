#include <gtest/gtest.h>

#include "src/space/device/device.hpp"

int main(int argc, char** argv) {
  const billow::KokkosScope kokkos(argc, argv);
  testing::InitGoogleTest(&argc, argv);
  const int status = RUN_ALL_TESTS();
  // A filter that matches nothing must not pass for a success.
  return testing::UnitTest::GetInstance()->test_to_run_count() > 0 ? status : 1;
}
