"""What only the users of earlier releases need. No package below this one imports it."""
