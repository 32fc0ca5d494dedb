"""Why an estimate moved from one vintage to another."""
