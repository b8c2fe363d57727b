"""Many scenarios at once, on Dask."""
