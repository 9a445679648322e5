// Asks an algorithm to stop once it has worked for so long. Time spent waiting for a core does not count.
#pragma once

#include <Message_ProgressIndicator.hxx>
#include <chrono>
#include <ctime>

namespace alphasim {

class Timer : public Message_ProgressIndicator {
 public:
  explicit Timer(double seconds) : seconds_(seconds) {}
  // The wall clock is much the cheaper to read, and never behind.
  Standard_Boolean UserBreak() override {
    return std::chrono::steady_clock::now() - start_ > seconds_ && worked() - before_ > seconds_.count();
  }
  void Show(const Message_ProgressScope&, const Standard_Boolean) override {}

 private:
  static double worked() {
    timespec time{};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
  }

  std::chrono::duration<double> seconds_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  double before_ = worked();
};

}  // namespace alphasim
