"""From a folder or a layer to a scenario. Only here are titles and values weighed as evidence."""
