"""From a `Problem` to a `Result`: the one loop and the services around it."""
