"""Speed, memory and error beside other libraries. Run with ``make bench``."""
