"""Tables of points and costs, from CSV, workbooks, GeoJSON and pandas."""
