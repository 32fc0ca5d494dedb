# Dagster's settings for several machines. Put this file in DAGSTER_HOME on each of them, and set
#   MACRO_POSTGRES_URL   postgresql+psycopg2://USER:PASSWORD@HOST:5432/DATABASE
#   MACRO_REDIS_URL      redis://:PASSWORD@HOST:6379/0
# docs/operations.md has the steps.

telemetry:
  enabled: false

storage:
  postgres:
    postgres_url:
      env: MACRO_POSTGRES_URL

run_launcher:
  module: macro_assets.orchestration.cluster.launcher
  class: WorkerLauncher
  config:
    broker:
      env: MACRO_REDIS_URL
    backend:
      env: MACRO_REDIS_URL
    default_queue: dagster

# Set both numbers to the sum of the workers' --runs.
concurrency:
  runs:
    max_concurrent_runs: 2
  pools:
    granularity: run
    default_limit: 2

run_monitoring:
  enabled: true
  poll_interval_seconds: 30
  # A run may wait this long for a free worker before it is failed and retried.
  start_timeout_seconds: 900
  free_slots_after_run_end_seconds: 60

# A lost run is tried again. A failed gate is not: it would only fail again.
run_retries:
  enabled: true
  max_retries: 3
  retry_on_asset_or_op_failure: false

compute_logs:
  module: dagster._core.storage.noop_compute_log_manager
  class: NoOpComputeLogManager
