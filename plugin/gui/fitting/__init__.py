"""Text and tables that stay whole on a small screen."""
