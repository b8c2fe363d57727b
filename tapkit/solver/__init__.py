"""The one loop, and the services that it gives to components."""
