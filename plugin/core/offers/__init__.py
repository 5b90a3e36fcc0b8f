"""What can be had at a site: the best facility on each channel, and what it would take."""
