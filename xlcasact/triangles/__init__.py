"""Development triangles and their factors: `TRI_*`."""
