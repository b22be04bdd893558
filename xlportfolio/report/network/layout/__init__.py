"""Where the drawing puts its sites, outlines and labels. Lengths are in points, with y upwards."""
