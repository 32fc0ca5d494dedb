telemetry:
  enabled: false

nux:
  enabled: false

concurrency:
  runs:
    max_concurrent_runs: 2
  pools:
    granularity: run
    default_limit: 2

run_monitoring:
  enabled: true
  free_slots_after_run_end_seconds: 60

# Steps print nothing, and capturing it would start two more processes for every run.
compute_logs:
  module: dagster._core.storage.noop_compute_log_manager
  class: NoOpComputeLogManager
