// Keeps two jobs from writing one output.
//
// The system's lock is used where there is one. Cluster file systems may have none, or one for each
// node, so the lock file also names its owner, who rewrites it every few seconds. A lock from
// another host that has stopped changing is that of a killed job. No clocks are compared.
#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <thread>

#include "framework/base/file.hpp"

namespace experiments {

inline constexpr std::string_view lock_suffix = ".lock";

class Lock {
 public:
  /// Throws if another job has it. Owners beat six times in each `patience`.
  explicit Lock(const Path& output, std::chrono::milliseconds patience = default_patience);
  Lock(const Lock&) = delete;
  Lock& operator=(const Lock&) = delete;
  ~Lock() { release(); }

  /// For a process that is about to end without running its destructors.
  void release();

  [[nodiscard]] const Path& output() const { return output_; }

  /// Throws if another job has taken over, as it may while this one is suspended. A lock file that
  /// was only removed, emptied or copied is taken again.
  void renew();

  /// The job that seems to hold an output now, in words. This does not disturb it.
  static std::optional<std::string> holder(const Path& output);

 private:
  static constexpr std::chrono::seconds default_patience{30};

  bool try_to_take();
  void start_heartbeat();
  [[nodiscard]] bool is_ours() const;
  void beat();

  Path output_;
  Path path_;
  std::chrono::milliseconds patience_;
  std::string signature_;
  std::uint64_t beats_ = 0;
  std::optional<File> file_;
  std::jthread heartbeat_;
};

}  // namespace experiments
