"""The QGIS plugin: the only package that imports qgis or Qt."""
