// Asks an algorithm to stop once its time is up.
#pragma once

#include <Message_ProgressIndicator.hxx>
#include <chrono>

namespace alphasim {

class Timer : public Message_ProgressIndicator {
 public:
  explicit Timer(double seconds) : seconds_(seconds) {}
  Standard_Boolean UserBreak() override { return std::chrono::steady_clock::now() - start_ > seconds_; }
  void Show(const Message_ProgressScope&, const Standard_Boolean) override {}

 private:
  std::chrono::duration<double> seconds_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

}  // namespace alphasim
