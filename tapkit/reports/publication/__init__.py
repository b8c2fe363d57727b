"""Tables and plots for papers."""
