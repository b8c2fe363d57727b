"""Models that come with tapkit: the example city, and the catalogue of public networks."""
