"""What can be done about a shortfall: keep it as licensed, or cure it on some channel."""
