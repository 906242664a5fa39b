"""Doubts about rows and cells, which every tool meets as it reads its tables."""
