"""The models: inputs in, results out, no IO."""
