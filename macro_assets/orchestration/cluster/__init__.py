"""Sending whole runs to Celery workers. Only `launcher` needs the cluster extra."""
