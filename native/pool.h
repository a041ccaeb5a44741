#pragma once
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <mutex>
#include <thread>
#include <vector>

#include "job.h"

// Threads that share out the parts of a job. Each takes its own part first and then any that nobody has claimed, so
// a thread that the system has put aside delays nothing. The parts, and so the results, do not depend on who runs them.
class Pool {
 public:
  Pool(int threads, PartRunner runPart) : threads_(threads), runPart_(runPart) {
    for (int id = 1; id < threads; id++) helpers_.emplace_back([this, id] { help(id); });
  }

  ~Pool() {
    closing_ = true;
    announce();
    for (auto& helper : helpers_) helper.join();
  }

  void run(const Job& job) {
    if (job.parts() == 1 || threads_ == 1) {
      for (int part = 0; part < job.parts(); part++) runPart_(job, part);
      return;
    }
    job_ = &job;
    finished_ = 0;
    announce();
    work(0, round_);
    for (int spins = 0; finished_.load(std::memory_order_acquire) < threads_; spins++) {
      if (spins > SPINS) std::this_thread::yield();
    }
  }

 private:
  static constexpr int SPINS = 20000;
  // Longer than the pause between two kernels of an iteration, so that helpers sleep only between solves.
  static constexpr std::chrono::microseconds PATIENCE{500};

  void announce() {
    round_++;
    if (sleepers_ == 0) return;
    std::lock_guard<std::mutex> lock(mutex_);
    wake_.notify_all();
  }

  // A claim succeeds only while its round is running, so the job is read after it.
  void work(int id, uint32_t round) {
    for (int k = 0; k < threads_; k++) {
      const int part = (id + k) % threads_;
      uint32_t unclaimed = round - 1;
      if (!claims_[part].round.compare_exchange_strong(unclaimed, round)) continue;
      if (part < job_->parts()) runPart_(*job_, part);
      finished_.fetch_add(1, std::memory_order_release);
    }
  }

  void help(int id) {
    for (uint32_t seen = 0;;) {
      const auto deadline = std::chrono::steady_clock::now() + PATIENCE;
      for (int spins = 0; round_ == seen; spins++) {
        if (spins < SPINS) continue;
        std::this_thread::yield();
        if (std::chrono::steady_clock::now() < deadline) continue;
        std::unique_lock<std::mutex> lock(mutex_);
        sleepers_++;
        wake_.wait(lock, [&] { return round_ != seen; });
        sleepers_--;
      }
      seen = round_;
      if (closing_) return;
      work(id, seen);
    }
  }

  struct alignas(64) Claim {
    std::atomic<uint32_t> round{0};
  };

  const int threads_;
  const PartRunner runPart_;
  const Job* job_ = nullptr;
  alignas(64) std::atomic<uint32_t> round_{0};
  alignas(64) std::atomic<int> finished_{0};
  std::atomic<int> sleepers_{0};
  std::atomic<bool> closing_{false};
  Claim claims_[MAX_PARTS];
  std::mutex mutex_;
  std::condition_variable wake_;
  std::vector<std::thread> helpers_;
};
