"""Development triangles and their factors: `TRI_*`."""

from xlcasact.triangles.kinds import Factors, Triangle

__all__ = ["Factors", "Triangle"]
