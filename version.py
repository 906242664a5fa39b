"""The release number. A test holds metadata.txt to it."""

VERSION = "0.1.0"
